// `#platform` outside Node. See `imports` in package.json.

export const latin1Slice = undefined;
export const utf8Slice = undefined;
export const ucs2Slice = undefined;
export const latin1Write = undefined;
export const utf8Write = undefined;
export const nodeBuffer = undefined;
export const nodeZlib = undefined;
export const nodeFs = undefined;
