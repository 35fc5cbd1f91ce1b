// The JSON of the alga ABI.

@json
export class WireMessage {
  @omitnull headers: Map<string, string> | null = null;
  @omitnull @alias("body_b64") body: string | null = null;
}

@json
export class WireResponse extends WireMessage {
  status: i32 = 200;
}

@json
export class WireReply extends WireResponse {
  @alias("set_cookie") cookies: string[] = [];
}

@json
export class WireFetch extends WireMessage {
  url: string = "";
  method: string = "";
}

@json
class WireRequest extends WireMessage {
  method: string = "";
  path: string = "";
  query!: Map<string, string>;
}

@json
class WireContext {
  @alias("request_id") requestId: string | null = null;
  @alias("tenant_id") tenantId: string = "";
  @alias("extension_id") extensionId: string = "";
  @alias("version_id") versionId: string | null = null;
}

@json
export class WireCall {
  context!: WireContext;
  http!: WireRequest;
}
