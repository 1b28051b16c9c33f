// `#iconv` outside Node, where iconv-lite would need a polyfill of Buffer.

export const iconv = undefined;
