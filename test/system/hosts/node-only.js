// Next.js must warn of this file, which shows that it would warn of the package.
export const nodeOnly = () => setImmediate(() => {});
