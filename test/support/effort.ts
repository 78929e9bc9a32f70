/** How many times more cases each seeded test tries. `npm run test:long` makes it ten. */
export const effort = Number(process.env.NK_TS_EFFORT ?? 1);
