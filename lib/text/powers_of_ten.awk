# Prints the leading 128 bits of each power of ten from 10^-342 to 10^324, rounded down, as
# C initialisers. The arithmetic is on a long integer of 16-bit limbs, lowest first.

function set_power_of_two(limbs_below,    i) {
    for (i = 0; i < limbs_below; i++)
        limb[i] = 0
    limb[limbs_below] = 1
    top = limbs_below
}

function multiply(factor,    i, carry) {
    for (i = 0; i <= top; i++) {
        carry += limb[i] * factor
        limb[i] = carry % 65536
        carry = int(carry / 65536)
    }
    if (carry)
        limb[++top] = carry
}

function divide(divisor,    i, rest) {
    for (i = top; i >= 0; i--) {
        rest = rest * 65536 + limb[i]
        limb[i] = int(rest / divisor)
        rest %= divisor
    }
    if (!limb[top])
        top--
}

function leading_bits(    i, scale, text) {
    for (scale = 1; limb[top] * scale < 32768; )
        scale *= 2
    for (i = 0; i < 8; i++)
        text = text (i == 4 ? ", 0x" : "") \
            sprintf("%04x", limb[top - i] * scale % 65536 + int(limb[top - i - 1] * scale / 65536))
    return "{0x" text "},"
}

BEGIN {
    set_power_of_two(96)
    for (n = -1; n >= -342; n--) {
        divide(10)
        row[n] = leading_bits()
    }
    set_power_of_two(9)
    for (n = 0; n <= 324; n++) {
        row[n] = leading_bits()
        multiply(10)
    }
    for (n = -342; n <= 324; n++)
        print row[n]
}
