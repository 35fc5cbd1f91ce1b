// What a source gets for `import { JSON } from "json-as"`: that package's API, on a reader
// and a writer that either give the right value or end the call with the place of the fault.

import * as JSON from "./api";

export { JSON };
