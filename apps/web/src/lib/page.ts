/** Where the server is mounted, with a slash at both ends. */
export const basePath = new URL(document.baseURI).pathname;

/** Lets a `<style>` element through the content security policy. */
export const styleNonce = document.querySelector<HTMLMetaElement>('meta[name="csp-nonce"]')?.content;

// The name under which Radix's scroll lock looks for the nonce.
Object.assign(globalThis, { __webpack_nonce__: styleNonce });
