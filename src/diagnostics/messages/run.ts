export const runMessages = {};
