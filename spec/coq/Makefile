# `make` checks every proof and builds twinstack-verify. `make audit` looks for axioms.
# They need Coq 8.16, OCaml 4.13 and Zarith: see README.md.

PROOFS := Statement.v $(wildcard theory/*.v rules/*.v silent/*.v) Check.v Examples.v
COQC := coqc -q -noglob
# In the order of linking.
MODULES := scanner model ppda aut question sha256 fingerprint decode header hints faults main

all: twinstack-verify $(PROOFS:.v=.vo)

%.vo: %.v
	$(COQC) -R . Twinstack $<

build/proofs.d: $(PROOFS)
	@mkdir -p build
	@coqdep -R . Twinstack $^ > $@

build/checked.ml: Extract.v Check.vo
	cp Extract.v build/
	cd build && $(COQC) -R .. Twinstack Extract.v

twinstack-verify: build/checked.ml $(wildcard verify/*.ml)
	cp verify/*.ml build/
	cd build && ocamlfind ocamlopt -inline 200 -package zarith,unix -linkpkg -o ../$@ \
		sharing.ml checked.mli checked.ml $(MODULES:=.ml)

# coqchk checks the compiled proofs again, with Coq's library, and reports on four kinds of gap.
audit: $(PROOFS:.v=.vo)
	$(COQC) -R . Twinstack Audit.v > build/assumptions.txt
	cat build/assumptions.txt
	test "$$(sort -u build/assumptions.txt)" = "Closed under the global context"
	coqchk -silent -o -R . Twinstack Twinstack.Audit > build/coqchk.txt 2>&1 || { cat build/coqchk.txt; false; }
	cat build/coqchk.txt
	test "$$(grep -c ': <none>$$' build/coqchk.txt)" = 4

clean:
	rm -rf build twinstack-verify $(foreach end,vo vos vok,$(PROOFS:.v=.$(end)) Audit.$(end))

.PHONY: all audit clean
.DELETE_ON_ERROR:
ifneq ($(MAKECMDGOALS),clean)
include build/proofs.d
endif
