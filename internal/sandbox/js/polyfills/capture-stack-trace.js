// Error.captureStackTrace, which npm packages call in their error classes.
Object.defineProperty(Error, "captureStackTrace", {
  configurable: true,
  writable: true,
  /** @param {object} target */
  value: function captureStackTrace(target) {
    // An Error recorded its stack when it was made.
    if (!("stack" in target)) {
      Object.defineProperty(target, "stack", { configurable: true, writable: true, value: new Error().stack });
    }
  },
});
