AC_PREREQ([2.69])
AC_INIT([eisautils], [0.1.0])
AC_CONFIG_SRCDIR([ecu/main.c])
AC_CONFIG_AUX_DIR([autotools])
AC_CONFIG_HEADERS([config.h])

dnl Makefile.am includes the lists that this writes.
m4_syscmd([sh scripts/list-sources])

AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB

PKG_CHECK_MODULES([CORE], [libxml-2.0 sqlite3 zlib nettle libarchive])
PKG_CHECK_MODULES([UI], [ncursesw libedit jansson])

# Other people's headers are not held to our warnings, and we choose the feature macros.
DEPS_CFLAGS=
for flag in $CORE_CFLAGS $UI_CFLAGS; do
	AS_CASE([$flag], [-I*], [DEPS_CFLAGS="$DEPS_CFLAGS `echo " $flag" | sed 's/-I/-isystem /'`"])
done
AC_SUBST([DEPS_CFLAGS])
AC_DEFINE([NCURSES_WIDECHAR], [1], [Declare the wide-character functions of ncurses.])

WARN_CFLAGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wstrict-prototypes \
 -Wmissing-prototypes -Wold-style-definition -Wwrite-strings -Wcast-qual -Wundef -Wvla \
 -Wno-overlength-strings -Wno-format-zero-length"
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WARN_CFLAGS="$WARN_CFLAGS -Werror"])
AC_SUBST([WARN_CFLAGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
