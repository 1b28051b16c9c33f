// What `#iconv` and `#zlib` are outside Node: see `imports` in package.json.
export default undefined;
