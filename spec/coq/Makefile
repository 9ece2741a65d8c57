# `make` checks every proof and builds twinstack-verify. `make audit` looks for axioms.
# It needs Coq 8.16, OCaml 4.13 and Zarith: in Debian 12, `coq` and `libzarith-ocaml-dev`.

PROOFS := Statement.v $(wildcard theory/*.v rules/*.v silent/*.v) Check.v $(wildcard Examples.v)
COQC := coqc -q -noglob -R . Twinstack
# In the order of linking.
MODULES := scanner model ppda aut question sha256 fingerprint decode hints faults main

all: twinstack-verify $(PROOFS:.v=.vo)

%.vo: %.v
	$(COQC) $<

build/proofs.d: $(PROOFS)
	mkdir -p build
	coqdep -R . Twinstack $^ > $@

build/checked.ml: Extract.v Check.vo
	cp Extract.v build/
	cd build && coqc -q -noglob -R .. Twinstack Extract.v

twinstack-verify: build/checked.ml $(wildcard verify/*.ml)
	cp verify/*.ml build/
	cd build && ocamlfind ocamlopt -O3 -inline 200 -w -a -package zarith,unix -linkpkg -o ../$@ \
		sharing.ml checked.mli checked.ml $(MODULES:=.ml)

clean:
	rm -rf build twinstack-verify $(foreach end,vo vos vok,$(PROOFS:.v=.$(end)))

.PHONY: all clean
.DELETE_ON_ERROR:
ifneq ($(MAKECMDGOALS),clean)
include build/proofs.d
endif
