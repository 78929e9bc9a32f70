export const legacyMessages = {};
