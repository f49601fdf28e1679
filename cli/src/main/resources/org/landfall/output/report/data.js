import { byId, required } from "./dom.js";

/** @type {Map<string, Promise<unknown>>} */
const unpacked = new Map();

/**
 * Unpacks a chunk the first time that it is asked for.
 * @template {keyof Chunks} Name
 * @param {Name} name
 */
export function chunk(name) {
  if (!unpacked.has(name)) {
    unpacked.set(name, unpack(byId(`chunk-${name}`).textContent ?? ""));
  }
  return /** @type {Promise<Chunks[Name]>} */ (unpacked.get(name));
}

/** @param {string} base64 */
function unpack(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let position = 0; position < binary.length; position++) {
    bytes[position] = binary.charCodeAt(position);
  }
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/**
 * @template T
 * @param {() => T} make
 * @returns {() => T}
 */
export function once(make) {
  /** @type {T | undefined} */
  let value;
  return () => (value ??= make());
}

/**
 * @param {Span} range
 * @param {bigint} address
 */
export function covers(range, address) {
  return BigInt(range.start) <= address && address < BigInt(range.end);
}

/** The functions, types and sets of types that the other chunks name by number. */
export class Index {
  /** @type {Set<TypeId>[]} */
  #members = [];

  /** @param {IndexChunk} data */
  constructor(data) {
    this.functions = data.functions;
    this.types = data.types;
    this.sets = data.sets;
    this.ids = new Map(data.functions.map((_, id) => [this.keyOf(id), id]));
  }

  /**
   * How a link names a function. Unlike its number, it stays the same when the report is written again.
   * @param {FunctionId} id
   */
  keyOf(id) {
    const { file, entry } = this.functions[id];
    return file ? `${file}:${entry}` : entry;
  }

  /** @param {string | null} key */
  functionAt(key) {
    return required(this.ids.get(key ?? ""), `a function at ${key}`);
  }

  /** @param {string | null} mangled */
  typeNamed(mangled) {
    const id = this.types.findIndex((type) => type.mangled === mangled);
    return required(id < 0 ? undefined : id, `the type ${mangled}`);
  }

  /** @param {SetId} set */
  members(set) {
    return this.sets[set].types;
  }

  /**
   * @param {SetId} set
   * @param {TypeId} type
   */
  has(set, type) {
    return (this.#members[set] ??= new Set(this.members(set))).has(type);
  }

  /** @param {SetId} set */
  typeNames(set) {
    return this.members(set).map((type) => this.types[type].name);
  }
}

export const loadIndex = once(async () => new Index(await chunk("index")));

/** @param {FunctionId} id */
export async function loadBody(id) {
  const position = id % (await chunk("code")).functionsInChunk;
  return (await chunk(`code-${id - position}`)).bodies[position];
}
