#!/usr/bin/env node
import "../dist/nk-ts.js";
