/** JSON data, in which `Extra` may stand as a value too. */
export type Json<Extra = never> =
  | string
  | number
  | boolean
  | null
  | Extra
  | readonly Json<Extra>[]
  | { readonly [key: string]: Json<Extra> | undefined };
