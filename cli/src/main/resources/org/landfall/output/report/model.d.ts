// The chunks that the Report* classes write. A flag is absent when it is false.

/** Such as "0x1130". */
type Address = string;
/** A position in `IndexChunk.functions`. */
type FunctionId = number;
/** A position in `IndexChunk.types`. */
type TypeId = number;
/** A position in `IndexChunk.sets`; 0 is the empty set. */
type SetId = number;

interface Chunks {
  overview: Overview;
  index: IndexChunk;
  throws: { own: Throw[]; external: Throw[] };
  handlers: { handlers: Handler[] };
  graph: { nodes: GraphNode[] };
  targets: { sets: { addresses: Address[]; imports: string[]; outside?: true }[] };
  code: { functionsInChunk: number; gaps: (Place & { reason: string })[] };
  [bodiesFrom: `code-${number}`]: { bodies: FunctionBody[] };
  [severity: `findings-${string}`]: { groups: FindingGroup[] };
}

interface Place {
  fn: FunctionId;
  at: Address;
}

interface Span {
  start: Address;
  end: Address;
}

interface Overview {
  file: string;
  kind: string;
  warnings: string[];
  counts: Record<string, number>;
  leading: FindingGroup[];
}

interface FindingGroup {
  severity: string;
  cause: string;
  confidence: string;
  /** The number of its first finding among those of its severity. */
  first: number;
  count: number;
  findings: Finding[];
}

interface Finding {
  thrown: string;
  origin: string;
  type?: TypeId;
  fold?: string;
  path: Place[];
}

interface IndexChunk {
  functions: FunctionEntry[];
  types: { mangled: string; name: string }[];
  sets: { types: TypeId[] }[];
}

interface FunctionEntry {
  entry: Address;
  name: string;
  short: string;
  symbol: string;
  size: number;
  /** Present for a function of another file, which has no body here. */
  file?: string;
  parts: Span[];
}

interface Verdicts {
  caught?: boolean;
  outside?: boolean;
  uncaught?: boolean;
  terminated?: boolean;
  dead?: boolean;
}

interface Throw extends Place, Verdicts {
  /** "throw", "rethrow", or the name of the import. */
  what: string;
  types: SetId;
}

interface Handler {
  fn: FunctionId;
  clause: string;
  pads: Address[];
  types: SetId;
}

/** `UnwindGraph` explains nodes, passages and effects. */
interface GraphNode {
  fn?: FunctionId;
  root?: string;
  outside?: true;
  unresolved?: true;
  passages: Passage[];
}

interface Passage {
  at?: Address;
  tail?: true;
  callees: number[];
  /** The callees in the likely tier, where they differ. */
  likely?: number[];
  exact?: true;
  frameless?: true;
  types: SetId;
  starting: SetId;
  leaving: SetId;
  searching: SetId;
  effects: Effect[];
}

interface Effect {
  types: SetId;
  via: Address;
  /** With `via`, tells a call from a trap at the same instruction. */
  next: Address;
  ending?: string;
  landing?: Landing;
}

interface Landing {
  pad: Address;
  selector: number;
  action: string;
  clause: string;
}

interface FunctionBody {
  returns?: true;
  throws: SetId;
  evidence: string[];
  doubts?: string[];
  ranges: TryRange[];
  blocks: Block[];
}

interface TryRange extends Span {
  pad: Address;
  clauses: string[];
}

interface Block {
  start: Address;
  lengths: number[];
  lines: string[];
  edges: Edge[];
  throws: SetId;
  indirect?: { status: string; method: string; set?: number; likely?: number };
}

interface Edge {
  kind: string;
  to?: Address;
  fn?: FunctionId;
  imported?: string;
}

/** What a view gives the page. `shown` runs once its content is in the document and can be measured. */
interface View {
  title: string;
  tab?: string;
  content: Child[];
  shown?: () => void;
}

type Child = Node | string | false | null | undefined | Child[];
