import type { Diagnostic } from '../source/diagnostic.js';
import type { Span } from '../source/span.js';

/** Statements and expressions are one kind of thing: each has a value. */
export type Node =
  | IntegerNode
  | DecimalNode
  | BitsNode
  | StringNode
  | SymbolNode
  | ConstantNode
  | ListNode
  | RecordNode
  | RangeNode
  | NameNode
  | CallNode
  | IndexNode
  | UnaryNode
  | BinaryNode
  | AssignNode
  | UpdateNode
  | ConnectNode
  | IfNode
  | CaseNode
  | WhileNode
  | ForNode
  | JumpNode
  | CommandNode
  | DeclareNode
  | DefNode
  | RoutineNode
  | ModuleNode
  | BundleNode
  | EnumNode
  | BranchNode;

export type Body = readonly Node[];

interface Spanned {
  readonly span: Span;
}

export interface Identifier extends Spanned {
  readonly name: string;
}

export interface IntegerNode extends Spanned {
  readonly kind: 'integer';
  readonly value: bigint;
}

/** `3.25` is 325 / 100. */
export interface DecimalNode extends Spanned {
  readonly kind: 'decimal';
  readonly numerator: bigint;
  readonly denominator: bigint;
}

/** `b"10xz"` or `b"1??0"`. The digits are `0 1 x z ?`, highest first, without underscores. */
export interface BitsNode extends Spanned {
  readonly kind: 'bits';
  readonly digits: string;
  /** Each stands among the digits as `?`s. */
  readonly fields?: readonly FieldPiece[];
}

/** Adjacent bits of a pattern's field: `width` of them from its bit `low`, with `position` digits before them. */
export interface FieldPiece extends Identifier {
  readonly low: number;
  readonly width: number;
  readonly position: number;
}

/** A string or a heredoc, with escapes resolved and indentation removed. */
export interface StringNode extends Spanned {
  readonly kind: 'string';
  readonly parts: readonly (string | Node)[];
}

/** `:name`, or an operator as in `reduce(:+)`. */
export interface SymbolNode extends Spanned {
  readonly kind: 'symbol';
  readonly name: string;
}

export interface ConstantNode extends Spanned {
  readonly kind: 'constant';
  readonly name: 'true' | 'false' | 'nil' | 'self';
}

/** Items have no key, and may have a `*`. */
export interface ListNode extends Spanned {
  readonly kind: 'list';
  readonly items: readonly Argument[];
}

/** Entries have a key or a `**`. */
export interface RecordNode extends Spanned {
  readonly kind: 'record';
  readonly entries: readonly Argument[];
}

/** `4..` has no `to`, and `..4` no `from`. */
export interface RangeNode extends Spanned {
  readonly kind: 'range';
  readonly from?: Node;
  readonly to?: Node;
  readonly exclusive: boolean;
}

/** A name with no receiver, parentheses or block. */
export interface NameNode extends Spanned {
  readonly kind: 'name';
  readonly name: string;
}

/** A name where a string may stand instead: `input "lane_#{i}": T`, `{"lane_#{i}": x}`. */
export type Key = NameNode | StringNode;

export interface Argument {
  readonly key?: Key;
  /** `*list`, `**record` or `&block`. */
  readonly prefix?: '*' | '**' | '&';
  readonly value: Node;
}

/** `f(x)`, `f { }`, `x.f`, `x.f(y) do end`. */
export interface CallNode extends Spanned {
  readonly kind: 'call';
  readonly receiver?: Node;
  readonly method: Identifier;
  /** Missing when there are no parentheses. */
  readonly args?: readonly Argument[];
  readonly block?: Block;
}

export interface Block extends Spanned {
  readonly parameters: readonly PatternItem[];
  readonly body: Body;
}

/** What receives a value in a block's parameters or a `for`: a name, or `(a, b)` to take a list apart. */
export type Pattern<Leaf = NameNode> = Leaf | GroupPattern<Leaf>;

export interface GroupPattern<Leaf = NameNode> extends Spanned {
  readonly kind: 'group';
  readonly items: readonly PatternItem<Leaf>[];
}

/** `*rest`, or a lone `*`, takes the values that the items beside it leave. */
export interface RestPattern extends Spanned {
  readonly kind: 'rest';
  readonly name?: NameNode;
}

export type PatternItem<Leaf = NameNode> = Pattern<Leaf> | RestPattern;

/** What `=` can set: a name, an element or a field. */
export type Assignable = NameNode | IndexNode | CallNode;

export interface IndexNode extends Spanned {
  readonly kind: 'index';
  readonly receiver: Node;
  readonly args: readonly Node[];
}

export type UnaryOperator = '!' | '~' | '-';

/** `-1` is this, around the integer 1. As in Ruby, `-1.abs` applies `abs` to it. */
export interface UnaryNode extends Spanned {
  readonly kind: 'unary';
  readonly operator: UnaryOperator;
  readonly operand: Node;
}

// prettier-ignore
export type BinaryOperator =
  | '**' | '*' | '/' | '%' | '*%' | '+' | '-' | '+%' | '-%' | '<<' | '>>' | '&' | '|' | '^'
  | '<' | '<=' | '>' | '>=' | '==' | '!=' | '<=>' | '&&' | '||';

/** A chain may nest 100,000 deep on the left, so walk that side with a loop. */
export interface BinaryNode extends Spanned {
  readonly kind: 'binary';
  readonly operator: BinaryOperator;
  readonly left: Node;
  readonly right: Node;
}

/** `x = v`, `list[i] = v` or `a, b = pair`. In `a, b = 1, 2` the value is a list. */
export interface AssignNode extends Spanned {
  readonly kind: 'assign';
  readonly target: Pattern<Assignable>;
  readonly value: Node;
}

/** `x += v`, whose operator is `+`. */
export interface UpdateNode extends Spanned {
  readonly kind: 'update';
  readonly operator: BinaryOperator;
  readonly target: Assignable;
  readonly value: Node;
}

export interface ConnectNode extends Spanned {
  readonly kind: 'connect';
  readonly operator: ':=' | '<>';
  readonly left: Node;
  readonly right: Node;
}

export interface IfArm {
  readonly condition: Node;
  /** Written with `unless`. */
  readonly negated: boolean;
  readonly body: Body;
}

export interface IfNode extends Spanned {
  readonly kind: 'if';
  readonly form: 'block' | 'trailing' | 'ternary';
  readonly arms: readonly IfArm[];
  readonly otherwise?: Body;
}

export interface CaseArm extends Spanned {
  readonly tests: readonly Node[];
  readonly body: Body;
}

/** With no subject, each test is a condition. */
export interface CaseNode extends Spanned {
  readonly kind: 'case';
  readonly subject?: Node;
  readonly arms: readonly CaseArm[];
  readonly otherwise?: Body;
}

export interface WhileNode extends Spanned {
  readonly kind: 'while';
  readonly condition: Node;
  /** Written with `until`. */
  readonly negated: boolean;
  readonly body: Body;
}

export interface ForNode extends Spanned {
  readonly kind: 'for';
  readonly variable: Pattern;
  readonly collection: Node;
  readonly body: Body;
}

/** `yield` is an expression too. `return a, b` has two arguments. */
export interface JumpNode extends Spanned {
  readonly kind: 'jump';
  readonly keyword: 'return' | 'break' | 'next' | 'yield';
  readonly args: readonly Argument[];
}

// prettier-ignore
export type CommandKeyword =
  | 'require' | 'rename' | 'annotate' | 'puts' | 'assert' | 'assume' | 'cover' | 'requires' | 'ensures'
  | 'test' | 'formal' | 'expect' | 'step' | 'wait' | 'wait_until' | 'finish' | 'join' | 'sync'
  | 'parameter' | 'verilog' | 'vhdl' | 'model' | 'js' | 'c' | 'python';

/**
 * A keyword statement, with or without parentheses. `js`, `c` and `python` are keywords only before a string.
 * `seq`, `loop`, `fork`, `domain`, `sequencer` and `contract` are ordinary calls.
 */
export interface CommandNode extends Spanned {
  readonly kind: 'command';
  readonly keyword: CommandKeyword;
  readonly args: readonly Argument[];
  readonly block?: Block;
}

/** `field` and `flip` are the lines of a bundle, `a: T` and `flip a: T`; they parse in any body. */
export type DeclareKeyword =
  | 'input'
  | 'output'
  | 'output reg'
  | 'output latch'
  | 'inout'
  | 'wire'
  | 'reg'
  | 'latch'
  | 'mem'
  | 'var'
  | 'field'
  | 'flip';

/** `reg a, b: T = value, init: v`. It is an expression too: `x = wire "w#{i}": T`. */
export interface DeclareNode extends Spanned {
  readonly kind: 'declare';
  readonly keyword: DeclareKeyword;
  readonly names: readonly Key[];
  /** Missing in `wire w = x`, which takes the type of its value. */
  readonly type?: Node;
  readonly value?: Node;
  readonly init?: Node;
}

/** `a`, `b = 1`, `key: 2`, `key:`, `*rest`, `**options` or `&block`. */
export interface Parameter extends Identifier {
  readonly form: 'positional' | 'keyword' | 'rest' | 'keywordRest' | 'block';
  readonly fallback?: Node;
}

/** The name may be an operator, `[]`, or `-@` for unary minus. */
export interface DefNode extends Spanned {
  readonly kind: 'def';
  readonly name: Identifier;
  readonly parameters: readonly Parameter[];
  readonly body: Body;
}

/** `proc f(n: T) -> U, depth: 16 ... end` or `extern def f(x: T) -> U ... end`. */
export interface RoutineNode extends Spanned {
  readonly kind: 'routine';
  readonly form: 'proc' | 'extern';
  readonly name: Identifier;
  readonly parameters: readonly { readonly name: Identifier; readonly type: Node }[];
  readonly result?: Node;
  readonly options: readonly Argument[];
  readonly body: Body;
}

export interface ModuleNode extends Spanned {
  readonly kind: 'module';
  readonly form: 'module' | 'channel' | 'extern';
  readonly name: Identifier;
  readonly parameters: readonly Parameter[];
  readonly parent?: Node;
  readonly body: Body;
}

export interface BundleNode extends Spanned {
  readonly kind: 'bundle';
  readonly name: Identifier;
  readonly parameters: readonly Parameter[];
  readonly parent?: Node;
  readonly body: Body;
}

/** Members stand on their own lines or between commas. */
export interface EnumNode extends Spanned {
  readonly kind: 'enum';
  readonly name: Identifier;
  readonly options: readonly Argument[];
  readonly members: readonly { readonly name: Identifier; readonly value?: Node }[];
}

export interface BranchNode extends Spanned {
  readonly kind: 'branch';
  readonly name: Identifier;
  readonly body: Body;
}

/** `text` starts at the `#`. */
export interface Comment extends Spanned {
  readonly text: string;
}

export interface SyntaxTree {
  readonly body: Body;
  readonly comments: readonly Comment[];
}

/** After a syntax error, the tree holds the statements that could be read. */
export interface ParseResult {
  readonly tree: SyntaxTree;
  readonly diagnostics: readonly Diagnostic[];
}
