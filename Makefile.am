AM_CPPFLAGS = -include config.h -I$(srcdir)/lib -I$(srcdir) $(DEPS_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARN_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr
LDADD = libui.a libeisa.a $(UI_LIBS) $(CORE_LIBS) -lm

bin_PROGRAMS = ecu/ecu adl/adl
noinst_LIBRARIES = libeisa.a libui.a
CLEANFILES = builtin-files.c

# The sources of all of these, the test programs, BUILTIN_FILES and EXTRA_DIST.
include sources.am
include agent/Makemodule.am

nodist_libeisa_a_SOURCES = builtin-files.c
builtin-files.c: $(BUILTIN_FILES) $(srcdir)/scripts/embed $(srcdir)/sources.am
	$(AM_V_GEN)$(SHELL) $(srcdir)/scripts/embed $(srcdir) $(BUILTIN_FILES) >$@.tmp && mv $@.tmp $@

# The manual pages come from the programs' own tables of commands.
nodist_man1_MANS = ecu/ecu.1 adl/adl.1
CLEANFILES += $(nodist_man1_MANS)
ecu/ecu.1: ecu/ecu$(EXEEXT)
	$(AM_V_GEN)ecu/ecu help --man >$@.tmp && mv $@.tmp $@
adl/adl.1: adl/adl$(EXEEXT)
	$(AM_V_GEN)adl/adl help --man >$@.tmp && mv $@.tmp $@

completiondir = $(datadir)/bash-completion/completions
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/scripts/completion.bash '$(DESTDIR)$(completiondir)/ecu'
	$(INSTALL_DATA) $(srcdir)/scripts/completion.bash '$(DESTDIR)$(completiondir)/adl'
uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/ecu' '$(DESTDIR)$(completiondir)/adl'

nobase_dist_doc_DATA = README.md $(DOC_FILES)

# configure does not look for the tests' libraries: they may be installed after it has run.
check_LIBRARIES = libtest.a
TEST_LDADD = libtest.a $(LDADD) -lcmocka
check_PROGRAMS = $(UNIT_TESTS) $(TEST_TOOLS) $(FUZZ_TARGETS)
tests_unit_host_local_LDFLAGS = $(AM_LDFLAGS) -Wl,--wrap=mmap,--wrap=mmap64
TESTS = $(UNIT_TESTS)
AM_TESTS_ENVIRONMENT = EISAUTILS_SOURCE='$(abs_srcdir)'; export EISAUTILS_SOURCE;

# What `make check` builds, without running it.
.PHONY: check-programs
check-programs: $(bin_PROGRAMS) $(check_PROGRAMS)

# For `make distcheck`: the installed programs need nothing of the source tree.
installcheck-local:
	data=$$(mktemp -d) && cd "$$data" && export XDG_DATA_HOME="$$data" && \
	'$(DESTDIR)$(bindir)/ecu' -M demo show && '$(DESTDIR)$(bindir)/adl' -M demo inventory && \
	rm -r "$$data"
