// Every integer of the languages fits one of the two 64-bit types.
export const minInteger = -(2n ** 63n);
export const maxInteger = 2n ** 64n - 1n;
