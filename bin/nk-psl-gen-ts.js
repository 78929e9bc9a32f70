#!/usr/bin/env node
import "../dist/nk-psl-gen-ts.js";
