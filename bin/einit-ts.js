#!/usr/bin/env node
import "../dist/einit-ts.js";
