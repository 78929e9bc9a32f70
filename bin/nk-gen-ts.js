#!/usr/bin/env node
import "../dist/nk-gen-ts.js";
