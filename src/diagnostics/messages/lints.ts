export const lintMessages = {};
