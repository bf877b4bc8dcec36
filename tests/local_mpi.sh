# shellcheck shell=sh
# Keeps Open MPI on this machine, over shared memory and loopback, with any number of ranks and
# without notices of its own. MPICH needs no telling.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
export OMPI_MCA_plm=isolated OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_orte_execute_quiet=1
export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_odls_base_sigkill_timeout=0
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

# MPI libraries do not free all that they hold.
export ASAN_OPTIONS=detect_leaks=0
