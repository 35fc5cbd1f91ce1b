// The symbols of "using" declarations. Rewritten code falls back on these
// registered names, so it agrees with them whether or not this script ran.
Object.defineProperties(Symbol, {
  dispose: { value: Symbol.for("Symbol.dispose") },
  asyncDispose: { value: Symbol.for("Symbol.asyncDispose") },
});
