// Cases by name, so that one compile serves them all.
import { JSON } from "json-as";

@json class Request { name: string = ""; text: string = ""; }

@json class Address { line1: string = ""; }
@json class Link { url: string = ""; }
@json class Count { n: i32 = 7; }
@json class Order { @alias("the items") items: Count[] = []; flags: Map<i32, bool> = new Map(); }
@json class Event { at: Date; }
@json class Loose { value: JSON.Value = JSON.Value.empty(); raw: JSON.Raw = JSON.Raw.from("0"); }
@json class Unset { list!: i32[]; }
@json class Chain { next: Chain | null = null; }
@json class Cached {
  n: i32 = 0;
  @omit seen: i32[] = [1];
  private scale: i32 = 10;
  private late: i32[];
  onChange: () => void = (): void => {};
  constructor() { this.late = []; }
  total(): i32 { return this.n * this.scale + this.seen.length; }
  lateCount(): i32 { return this.late.length; }
}
class Plain { id: i32 = 1; }
@json class OfPlain extends Plain { n: i32 = 2; }
@json class Failure extends Error { code: i32 = 0; }
@json class Again extends Count { n: i32 = 8; }
class Undecorated extends Count { extra: i32 = 1; }
function isZero(self: Omitting): bool { return self.a == 0; }
@json class Omitting {
  @omitif(isZero) a: i32 = 0;
  @omitif('this.b == "x"') b: string = "x";
  @omitif((self) => self.c < 0) c: i32 = -1;
  @omitnull @omitif((self: Omitting): bool => { return self.d == ""; }) d: string | null = "";
}
@json({ lazy: "auto" }) class Lazy { first: string | null = null; n: i32 = 0; @alias("second") other: string = ""; @lazy count!: Count; }
@json class Wrapped {
  text: string = "";
  @serializer write(self: Wrapped): string { return self.text; }
  @deserializer read(data: string): Wrapped { return { text: JSON.parse<Count>(data).n.toString() }; }
}
@json class Holder { all: Wrapped[] = []; }

function again<T>(text: string): string { return JSON.stringify<T>(JSON.parse<T>(text)); }

function member<T>(text: string): string { return JSON.stringify<T>(JSON.parse<JSON.Obj>(text).getAs<T>("a")); }

export function handle(input: string): string {
  const request = JSON.parse<Request>(input), name = request.name, text = request.text;
  if (name == "Address") return again<Address>(text);
  if (name == "Link") return again<Link>(text);
  if (name == "Count") return again<Count>(text);
  if (name == "Order") return again<Order>(text);
  if (name == "Event") return again<Event>(text);
  if (name == "Loose") return again<Loose>(text);
  if (name == "Chain") return again<Chain>(text);
  if (name == "OfPlain") return again<OfPlain>(text);
  if (name == "Failure") return again<Failure>(text);
  if (name == "Again") return again<Again>(text);
  if (name == "Omitting") return again<Omitting>(text);
  if (name == "Lazy") return again<Lazy>(text);
  if (name == "Holder") return again<Holder>(text);
  if (name == "Cached") return again<Cached>(text) + JSON.parse<Cached>(text).total().toString();
  if (name == "late") return JSON.parse<Cached>(text).lateCount().toString();
  if (name == "Undecorated") return JSON.stringify(new Undecorated());
  if (name == "Unset") return JSON.stringify(new Unset());
  if (name == "literal") return JSON.stringify<Lazy>({ n: 1, other: "b", first: "a" });
  if (name == "sign") return (1 / JSON.parse<f64>(text)).toString();
  if (name == "units") return JSON.parse<string>(text).length.toString() + again<string>(text);
  if (name == "i32") return member<i32>(text);
  if (name == "u64") return member<u64>(text);
  if (name == "f64") return member<f64>(text);
  if (name == "bool") return member<bool>(text);
  if (name == "string") return member<string>(text);
  if (name == "Obj") return member<JSON.Obj>(text);
  if (name == "list") return member<JSON.Value[]>(text);
  if (name == "class") return member<Count>(text);
  if (name == "size") return JSON.parse<JSON.Obj>(text).getAs<JSON.Obj>("a").size.toString();
  if (name == "box") return JSON.stringify(JSON.parse<JSON.Value>(text).asBox<u8>());
  if (name == "made") return JSON.stringify(JSON.Value.from<i32>(i32.parse(text)).get<u8>());
  if (name == "toString") return JSON.parse<JSON.Value>(text).toString();
  if (name == "find") return JSON.parse<JSON.Arr>(text).indexOf(2).toString();
  if (name == "edit") {
    const obj = JSON.parse<JSON.Obj>(text);
    obj.get("a")!.get<JSON.Obj>().set("words", ["x"]);
    return JSON.stringify(obj);
  }
  if (name == "add") {
    const obj = JSON.parse<JSON.Obj>(text);
    obj.set("at", new Date(0));
    return JSON.stringify(obj);
  }
  if (name == "float") return JSON.stringify<f64[][]>([[], [1, f64.parse(text)]]);
  if (name == "raw") return JSON.stringify<Loose>({ raw: JSON.Raw.from(text) });
  if (name == "wrapped") return JSON.stringify<Holder>({ all: [{ text }] });
  return unreachable();
}
