/** `${BOOTARG:name}` or `${BOOTARG:name:=default}`, with the name and the default as its groups. */
export const bootArgument = /\$\{BOOTARG:([^:}\s]+)(?::=([^}]*))?\}/g;
