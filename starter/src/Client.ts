import { connect } from "nk-ts/runtime";
import { createServerProxy } from "../generated/Server.edl.js";

const { greeter } = createServerProxy(connect("server"));
const { greeting } = await greeter.Greet({ name: "world" });
console.log(greeting);
