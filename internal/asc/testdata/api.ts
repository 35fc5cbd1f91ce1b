// Uses of json-as that it gets right. The input chooses one, and the output is a line for each result.
import { JSON } from "json-as";
import { toRaw, fromRaw, toBox } from "json-as/assembly";

const lines: string[] = [];
function say(text: string): void { lines.push(text); }
function show<T>(value: T): void { say(JSON.stringify<T>(value)); }
function again<T>(text: string): void { show<T>(JSON.parse<T>(text)); }

enum Color { Red, Green = 5 }
type Id = string;

@json class Vec { x: f32 = 0; y: f32 = 1.5; }
@json class Empty {}
@json class Player {
  @alias("first name") first!: string;
  last: Id = "none";
  @omit secret: string = "hush";
  @omitif((self: Player) => self.age < 18) age: i32 = 0;
  @omitif("this.score == 0") score: f64 = 0;
  @omitnull() at: Vec | null = null;
  @optional nick: string | null = null;
  readonly color: Color = Color.Green;
  private hidden: i32 = 3;
  static count: i32 = 0;
  days!: i32[];
}
@serializable class Coach extends Player { @omitnull team: string | null = null; years: u8 = 2; }
@json class Pair<T> { left!: T; right: T[] = []; }
@json class Chain { n: i32 = 0; next: Chain | null = null; }
@json class Made { made: i32 = 1; constructor(public name: string) { this.made = 2; } }
namespace geo { @json export class Place { name: string = ""; at: Vec = new Vec(); } }

@json class Point {
  constructor(public x: i32, public y: i32) {}
  @serializer("string") write(self: Point): string { return JSON.stringify(`${self.x},${self.y}`); }
  @deserializer("string") read(data: string): Point {
    const parts = JSON.parse<string>(data).split(",");
    return new Point(i32.parse(parts[0]), i32.parse(parts[1]));
  }
}
@json class Line { from: Point = new Point(0, 0); to: Point | null = null; }
@json class Digits extends Uint8Array {
  constructor(length: i32 = 0) { super(length); }
  @serializer("string") write(self: Digits): string { return JSON.internal.stringify(self.join("")); }
  @deserializer("string") read(data: string): Digits {
    const text = JSON.parse<string>(data);
    const digits = new Digits(text.length);
    for (let i = 0; i < text.length; i++) digits[i] = text.charCodeAt(i) - 48;
    return digits;
  }
}
class Bytes extends Uint8Array {}
class Counts extends Map<string, i32> {}

@json class Lazy { id: i32 = 0; @lazy at: Vec = new Vec(); tags: JSON.Lazy<string[]> = []; }
@json({ lazy: "all" }) class AllLazy { @eager id: f64 = 0; n: f64 = 0; at: Vec = new Vec(); }
@json({ lazy: "auto" }) class AutoLazy { n: f64 = 0; at: Vec = new Vec(); place: geo.Place = new geo.Place(); }
@json class Loose { raw: JSON.Raw = JSON.Raw.from("0"); value: JSON.Value = JSON.Value.empty(); free: JSON.Obj = new JSON.Obj(); n: JSON.Box<i32> | null = null; }

function scalars(): void {
  show(true); show(null); show(-7); show<u64>(u64.MAX_VALUE); show<i64>(i64.MIN_VALUE); show(1.0); show(-0.0); show(1e21); show(1e-7);
  show<f32>(0.1); show("a\"\\/\b\f\n\r\t\x01\x1f\x7fé😀\ud83d"); show<string | null>(null); show(new Date(1772704800123)); show(Color.Green);
  again<i32>(" -12"); again<f64>("1.5e3"); again<bool>("false"); again<string>('"\\u00e9\\n"'); again<string | null>("null");
  for (let i = 0, dates = ["2026", "2026-03", "2026-3-5", "2026-03-05T10:00", "2026-03-05T10:00:00.5+09:00", "2026-03-05T24:00:00-03"]; i < dates.length; i++) {
    again<Date>('"' + dates[i] + '"');
  }
}

function collections(): void {
  again<i32[][]>("[[1, 2], []]"); again<string[]>('["a","b"]'); again<StaticArray<f64>>("[1.5,2]"); again<Set<i32>>("[3,1,3]");
  again<Map<string, Vec>>('{"b":{"x":1},"a":{}}'); again<Map<i32, bool>>('{"7":true}'); again<Map<bool, i32>>('{"true":1}');
  again<Uint8Array>("[1,255]"); again<Float64Array>("[0.5]"); again<ArrayBuffer>("[1,2]"); again<Bytes>("[4]"); again<Counts>('{"a":1}');
  const reused = [9, 9, 9];
  JSON.parse<i32[]>("[1]", reused);
  show(reused);
}

function classes(): void {
  again<Player>("{}"); again<Empty>('{"a":1}');
  again<Player>('{"first name":"Ada","last":"L","secret":"x","age":30,"score":2.5,"at":{"x":1,"y":2},"nick":"a","color":0,"hidden":9,"days":[1]}');
  again<Player>('{"days":[2],"last":null,"unknown":{"a":[1]},"age":3}');
  again<Coach>('{"team":"t","years":9,"age":40}');
  const coach: Player = JSON.parse<Coach>("{}");
  show(coach);
  again<Pair<string>>('{"left":"l","right":["r"]}'); again<Chain>('{"n":1,"next":{"n":2,"next":null}}'); again<Made>('{"name":"m"}');
  again<geo.Place>('{"at":{"y":3}}'); show<Vec>({ y: 2, x: 1 });
  const reused = new Vec();
  say((JSON.parse<Vec>('{"x":4}', reused) === reused).toString() + JSON.stringify(reused, "x".repeat(40)));
  JSON.Memory.shrink();
}

function custom(): void {
  again<Point>('"1,2"'); again<Line>('{"from":"1,2","to":"3,4"}'); again<Line>('{"to":null}'); again<Digits>('"123"');
}

function lazy(): void {
  const text = '{"id":1,"at":{"x":1.0,"more":2},"tags":[ "a" ]}';
  again<Lazy>(text); again<Lazy>("{}");
  const touched = JSON.parse<Lazy>(text);
  touched.at.y = 7;
  show(touched);
  touched.tags = ["b"];
  show(touched);
  again<AllLazy>('{"id":1.0,"n":1.0,"at":{"z":1}}'); again<AutoLazy>('{"n":1.0,"at":{"z":1},"place":{"z":1}}');
}

function dynamic(): void {
  const text = '{"a":3.50,"b":true,"c":[1,"\\u0078"],"d":{"id":12345678901234567890},"e":null,"s":"é\\n"}';
  again<JSON.Obj>(text); again<JSON.Value>(text); again<JSON.Arr>("[1.0, [2.0], {}]"); again<JSON.Value[]>('["a",1.0,null,[ ]]'); again<JSON.Raw>("[ 1 ]");
  again<Loose>('{"raw":{"a": 1},"value":{"j":[1.0]},"free":{"k":1.0},"n":4}'); again<Loose>("{}"); again<Map<string, JSON.Raw>>('{"a":[1],"b":"x"}');
  const obj = JSON.parse<JSON.Obj>(text);
  show(obj.keys()); show(obj.values()); show(obj.size); show(obj.has("e")); show(obj.get("z")); show(obj.getAs<f64>("z")); show(obj.getAs<bool>("e"));
  show(obj.values().map<u16>((value: JSON.Value): u16 => value.type));
  say(obj.values().map<string>((value: JSON.Value): string => value.type == JSON.Types.String ? value.as<string>() : value.toString()).join("|"));
  show(obj.get("d")!.get<JSON.Obj>().has("id")); show(obj);
  say(obj.getAs<JSON.Obj>("z") ? "there" : "absent"); say(!obj.getAs<string>("z") ? "absent" : "there"); show(obj.getAs<string | null>("e"));
  obj.getAs<JSON.Arr>("c").push(3);
  obj.set("b", 2); obj.set("v", new Vec()); obj.set("r", toRaw("[ ]")); obj.set("n", null); obj.set("x", toBox(1.5)); obj.set("u", new Uint8Array(1));
  obj.set("l", [JSON.Value.from(1)]); obj.delete("e");
  say(obj.toString()); show(obj.getAs<Vec>("v").y); say(fromRaw(obj.getAs<JSON.Raw>("r"))); show(obj.getAs<i32>("b"));
  obj.clear(); show(obj); show(JSON.Obj.from(new Vec()));
  const map = new Map<string, JSON.Value>();
  map.set("k", JSON.Value.from<i64>(i64.MIN_VALUE));
  show(JSON.Obj.from(map)); show(JSON.Value.from(map));
  const value = JSON.Value.from<u8>(200);
  const type: JSON.Types = value.type;
  show(type); value.set<f32>(0.1); show(value); say(value.toString()); value.set<u64>(u64.MAX_VALUE); show(value.get<u64>());
  show(JSON.parse<JSON.Value>("123").asBox<i32>()); show(JSON.Box.fromValue<i32>(JSON.Value.empty())); say(JSON.Box.from(2.0).set(3).toString());
  again<JSON.Box<bool>>("true");
}

function arrays(): void {
  const arr = JSON.parse<JSON.Arr>('[3,"a",1,null,[2]]');
  show(arr.length); show(arr[1]); show(arr.at(4)); show(arr.getAs<f64>(0)); say(arr.join("-")); show(arr.indexOf(1.0)); show(arr.includes(9.0));
  show(arr.lastIndexOf(3.0, -2)); show(arr.slice(1, -1)); show(arr.concat(arr)); show(arr.pop()); show(arr.shift()); show(arr.unshift(true));
  arr[0] = JSON.Value.from(5.0); arr.set(1, 4.0); arr.length = 3;
  const shared = JSON.Value.empty();
  for (let i = 0; i < 3; i++) { shared.set(<f64>i); arr.push(shared); }
  show(arr);
  const big = (value: JSON.Value, index: i32, all: JSON.Arr): bool => value.get<f64>() > 1;
  show(arr.filter(big)); show(arr.find(big)); show(arr.findIndex(big)); show(arr.findLast(big)); show(arr.findLastIndex(big)); show(arr.every(big)); show(arr.some(big));
  show(arr.map((value, index) => JSON.Value.from(index))); arr.forEach((value) => { show(value); });
  show(arr.reduce<f64>((sum, value) => sum * 2 + value.get<f64>(), 0)); show(arr.reduceRight<f64>((sum, value) => sum * 2 + value.get<f64>(), 0));
  show(arr.sort((a, b) => <i32>(a.get<f64>() - b.get<f64>()))); show(arr.reverse()); show(arr.copyWithin(1, 0, 3)); show(arr.copyWithin(-6, -2));
  show(arr.splice(1, 2)); show(arr.fill("z", -2)); arr.clear(); say(arr.toString()); show(JSON.Arr.from([JSON.Value.from("x")]));
}

export function handle(input: string): string {
  if (input.includes("scalars")) scalars();
  if (input.includes("collections")) collections();
  if (input.includes("classes")) classes();
  if (input.includes("custom")) custom();
  if (input.includes("lazy")) lazy();
  if (input.includes("dynamic")) dynamic();
  if (input.includes("arrays")) arrays();
  return lines.join("\n");
}
