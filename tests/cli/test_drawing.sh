# shellcheck shell=sh disable=SC2016 # the quotes hold awk
# What goes over a picture, and a grid's contour as a mesh. Pictures are read back as grey levels.
. tests/cli/lib.sh

RED=80 WHITE=255

# greys PICTURE X,Y...: at these pixels, counted from the bottom left.
greys() {
    picture=$1
    shift
    printf '%s\n' "$@" | eikonal --init "$picture" --at - | awk '{ printf "%.0f\n", $1 }' | xargs
}

# The grid has a node for each pixel, at whole coordinates, and is too far off to have a colour.
blank() {
    echo -9 -9 | cpt -n 800,100 --domain 0:799,0:99 --band 1 "$@"
}

test_curves_and_marks_lie_where_their_coordinates_say() {
    needs_png
    printf 'x,y,time\n10,10,7\n50,50,8\n\n100,20,9\n1e9,20,9\n' >curves.csv
    echo 300 70 >mark.txt
    blank --draw curves.csv --mark mark.txt -o up.png
    prints "$RED $RED $WHITE" greys up.png 30,30 790,20 300,70
    prints '244 244 244 244' greys up.png 30,36 75,35 5,5 300,29
    blank --draw curves.csv --mark mark.txt --y-down -o down.png
    prints "$RED $WHITE 244" greys down.png 30,69 300,29 300,70
}

test_a_surface_is_drawn_where_the_slice_cuts_it() {
    needs_png
    { box 0 100 20 4 200 60 && box 6 300 20 9 400 60; } >boxes.obj
    echo -9 -9 -9 | cpt -n 3,800,100 --domain 0:4,0:799,0:99 --band 1 --slice x=2 \
        --draw boxes.obj -o cut.png
    prints "$RED $RED 244 244" greys cut.png 100,40 150,60 150,40 300,40
}

test_noise_about_zero_is_not_a_second_sign() {
    needs_png
    for least in 0 -1e-9; do
        printf 'NRRD0004\ntype: double\ndimension: 2\nsizes: 3 1\nencoding: ascii\n\n%s 0 1\n' $least |
            eikonal --init - -o ramp.png
        prints 54 greys ramp.png 10,10
    done
}

test_choosing_a_component() {
    needs_png
    set -- -n 5,5 --domain 0:4 points.txt
    printf '0 0\n3 4\n' >points.txt
    cpt "$@" --fields element -o alone.png
    cpt "$@" --fields point,element --component 3 -o third.png
    cmp alone.png third.png
    refuses 2 'component is 3, but the grid has 2' cpt "$@" --fields point --component 3 -o a.png
    refuses 2 'component goes with' cpt "$@" --component 1 -f text
}

test_bad_overlays_leave_no_picture() {
    needs_png
    printf '1 1\n2 two\n' >bad.txt
    refuses 1 'bad.txt:2' blank --draw bad.txt -o a.png
    refuses 1 'absent.txt' blank --mark absent.txt -o a.png
    refuses 2 'only one' blank --draw bad.txt --draw bad.txt -o a.png
    refuses 2 'go with png' blank --y-down -o a.nrrd
    [ ! -e a.png ]
}

# Closed and turned one way, every edge is passed once in each direction; a sphere has V - E + F = 2.
test_the_contour_of_a_ball_is_a_closed_sphere() {
    echo 0 0 0 >centre.txt
    cpt -n 14,15,16 --domain -1.3:1.4 --offset 1 centre.txt -o ball.obj
    prints '2 0' awk '$1 == "v" { euler++; r = sqrt($2 ^ 2 + $3 ^ 2 + $4 ^ 2); bad += r > 1 + 1e-9 || r < 0.98 }
        $1 == "f" { euler -= 0.5; edges[$2, $3]++; edges[$3, $4]++; edges[$4, $2]++ }
        END {
            for (edge in edges) {
                split(edge, ends, SUBSEP)
                bad += edges[edge] != 1 || !((ends[2], ends[1]) in edges)
            }
            print euler, bad
        }' ball.obj
    prints_about 0.03 -1 cpt --points centre.txt --sign normal ball.obj
    refuses 1 'both signs' cpt -n 4 centre.txt -o none.obj
    echo 0 0 | refuses 2 'needs a whole 3-D grid' cpt -f stl
}

run_tests
