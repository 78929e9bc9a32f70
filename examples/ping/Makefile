# The three generators under plain Make. Each writes a rule that lists what it read, so only what changed is remade.
# With nk-ts installed, drop the directory: `make BIN= JS=`.
BIN ?= node ../../bin/
JS ?= .js
OUT := generated

TRANSPORT := $(patsubst %,$(OUT)/%.ts,$(wildcard *.idl *.cdl *.edl))

all: $(TRANSPORT) $(OUT)/security.ts $(OUT)/einit.ts

$(TRANSPORT): $(OUT)/%.ts: %
	$(BIN)nk-gen-ts$(JS) -o $(OUT) $<

$(OUT)/security.ts: security.psl
	$(BIN)nk-psl-gen-ts$(JS) --tests run -o $@ --dep-file $@.d $<

$(OUT)/einit.ts: init.yaml
	$(BIN)einit-ts$(JS) -o $@ --dep-file $@.d $<

clean:
	rm -rf $(OUT)

.PHONY: all clean

-include $(wildcard $(OUT)/*.d)
