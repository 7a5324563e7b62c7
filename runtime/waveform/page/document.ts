/** A page's own code, as `bundle.ts` gives it. */
export interface PageCode {
  readonly script: string;
  readonly style: string;
}

const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; worker-src blob:";

/** A page that needs no other file and may load none. All that comes from the design is in one block of JSON. */
export function selfContainedPage(title: 'Waveform' | 'Panel', { script, style }: PageCode, data: object): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title}</title>
<style>${style}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}
