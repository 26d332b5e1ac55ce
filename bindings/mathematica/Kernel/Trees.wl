(* Expressions to the library's trees and back. A tree is node[head, name, arguments], with the head's letter:
   a integer, b symbol, c add, d mul, e pow, f function, g apply, h relation, i list, j text, k boolean.
   A symbol travels under a name and comes back by looking that up, so no text is ever evaluated. *)

(* The functions that mean the same on both sides, with their numbers of arguments. *)
$functions = Join[
  {{Binomial, "binomial", 2}, {Pochhammer, "pochhammer", 2}, {StirlingS1, "stirling1", 2}, {StirlingS2, "stirling2", 2},
   {HarmonicNumber, "harmonic", 1 | 2}, {BernoulliB, "bernoulli", 1 | 2}, {Mod, "mod", 2}, {Min, "min", _},
   {Max, "max", _}, {PolyGamma, "polygamma", 2}, {PolyLog, "polylog", 2}, {CatalanNumber, "catalan", 1}},
  ({#, StringReplace[ToLowerCase[SymbolName[#]], "arc" -> "a"], 1} &) /@ {
    Factorial, Gamma, Fibonacci, Floor, Ceiling, Abs, Re, Im, Log, Zeta, Sin, Cos, Tan, Cot, Sec, Csc, Sinh, Cosh, Tanh,
    Coth, Sech, Csch, ArcSin, ArcCos, ArcTan, ArcCot, ArcSec, ArcCsc, ArcSinh, ArcCosh, ArcTanh, ArcCoth, ArcSech,
    ArcCsch}];
$relations = {{Equal, "="}, {Unequal, "!="}, {Less, "<"}, {LessEqual, "<="}, {Greater, ">"}, {GreaterEqual, ">="}};

Scan[Apply[(functionName[#1, #3] = #2; functionHead[#2] = #1) &, #] &, $functions];
Scan[Apply[(relationName[#1] = #2; relationHead[#2] = #1) &, #] &, $relations];

(* Gives the body a table of names of its own. Trees are at most 2000 deep by default. *)
SetAttributes[withNames, HoldFirst];
withNames[body_] := Block[{nameOf, meaningOf, $nameCount = 0, $lastDummy = 0, $RecursionLimit = 20000}, body];

(* Roots *)

(* The library numbers roots by real and then imaginary part, and Root puts the real ones first. *)
sortedRoots[polynomial_, degree_] := Last /@ Sort[
  Table[With[{root = Root[polynomial, i]}, {Round[10^25 {Re[#], Im[#]} &[N[root, 30]]], root}], {i, degree}]];

(* To trees *)

call[name_, arguments___] := node["f", name, tree /@ {arguments}];
listNode[trees_] := node["i", "", trees];

isUserSymbol[x_] :=
  Head[x] === Symbol && (Context[x] =!= "System`" || !NumericQ[x] && StringLength[SymbolName[x]] == 1);

(* A letter with digits keeps its name, since the library gives none of those a meaning. Others are numbered. *)
newName[x_] := With[{own = If[Head[x] === Symbol, SymbolName[x], ""]}, Which[
  StringMatchQ[own, RegularExpression["[A-Za-z][0-9]*"]] && Head[meaningOf[own]] =!= known, own,
  StringMatchQ[own, RegularExpression["[A-Za-z][A-Za-z0-9]*"]], own <> "_" <> ToString[++$nameCount],
  True, "_" <> ToString[++$nameCount]]];

nameFor[x_] := If[StringQ[nameOf[x]], nameOf[x], With[{new = newName[x]}, meaningOf[new] = known[x]; nameOf[x] = new]];

tree[x_node] := x;
tree[x_Integer] := node["a", If[x < 0, "-", ""] <> IntegerString[Abs[x]], {}];
tree[x_Rational] := node["d", "", {tree[Numerator[x]], node["e", "", {tree[Denominator[x]], tree[-1]}]}];
tree[x_Complex] := node["c", "", {tree[Re[x]], node["d", "", {tree[Im[x]], call["sqrt", -1]}]}];
tree[x_String] /; StringPosition[x, $separator] === {} := node["j", x, {}];
tree[True] = node["k", "true", {}];
tree[False] = node["k", "false", {}];
tree[Pi] := call["pi"];
tree[EulerGamma] := call["euler_gamma"];
tree[E] := call["exp", 1];
tree[GoldenRatio] := tree[(1 + Sqrt[5])/2];
tree[DirectedInfinity[1]] := call["inf"];
tree[DirectedInfinity[-1]] := node["d", "", {tree[-1], call["inf"]}];
tree[Indeterminate | DirectedInfinity[]] := fail["undefined", "the input holds an infinite or indeterminate value"];
tree[x : K[i_Integer]] := ($lastDummy = Max[$lastDummy, i]; node["b", nameFor[x], {}]);
tree[x_Subscript] /; MatchQ[Rest[List @@ x], {__Integer}] := node["b", nameFor[x], {}];
tree[x_List] := listNode[tree /@ x];
tree[x_SparseArray] := tree[Normal[x]];
tree[x_Rule] := node["h", "=", tree /@ List @@ x];
tree[x_Plus] := node["c", "", tree /@ List @@ x];
tree[x_Times] := node["d", "", tree /@ List @@ x];
tree[x_Power] := Which[
  First[x] === E, call["exp", Last[x]],
  Last[x] === 1/2, call["sqrt", First[x]],
  True, node["e", "", tree /@ List @@ x]];
tree[HoldPattern[FactorialPower[x_, k_]]] := call["pochhammer", x - k + 1, k];
tree[HoldPattern[LucasL[n_]]] := tree[Fibonacci[n - 1] + Fibonacci[n + 1]];
tree[HoldPattern[Beta[x_, y_]]] := tree[Gamma[x] Gamma[y]/Gamma[x + y]];
tree[HoldPattern[Sum[term_, ranges__List] | Inactive[Sum][term_, ranges__List]]] := iterated["sum", term, {ranges}];
tree[HoldPattern[Product[term_, ranges__List] | Inactive[Product][term_, ranges__List]]] :=
  iterated["product", term, {ranges}];
tree[HoldPattern[RootSum[polynomial_, body_]]] := Module[{z}, call["rootsum", polynomial[z], z, body[z]]];
tree[x_Root] /; IntegerQ[x[[2]]] && NumericQ[First[x][2]] := Module[{z, p},
  p = First[x][z];
  call["root", p, z, Position[sortedRoots[First[x], Exponent[p, z]], x, {1}][[1, 1]]]];
tree[x_] := Which[
  isUserSymbol[x], node["b", nameFor[x], {}],
  AtomQ[x], fail["expr", x],
  StringQ[functionName[Head[x], Length[x]]], node["f", functionName[Head[x], Length[x]], tree /@ List @@ x],
  StringQ[relationName[Head[x]]] && Length[x] == 2, node["h", relationName[Head[x]], tree /@ List @@ x],
  isUserSymbol[Head[x]] && Length[x] > 0, node["g", nameFor[Head[x]], tree /@ List @@ x],
  True, fail["expr", x]];

isInfinite[bound_] := Head[bound] === DirectedInfinity;

(* The first range is the outer one. *)
iterated[function_, term_, ranges_] := Fold[overRange[function, #1, #2] &, tree[term], Reverse[ranges]];

overRange[function_, term_, {hi_}] := Module[{k}, overRange[function, term, {k, 1, hi}]];
overRange[function_, term_, {k_, values_List}] :=
  node[If[function === "sum", "c", "d"], "", Prepend[(substituted[term, k, #] &) /@ values,
    tree[If[function === "sum", 0, 1]]]];
overRange[function_, term_, {k_, hi_}] := overRange[function, term, {k, 1, hi}];
overRange[function_, term_, {k_, lo_, hi_}] := overRange[function, term, {k, lo, hi, 1}];
overRange[function_, term_, {k_, lo_, hi_, 1}] /; FreeQ[lo, _Rational] || Head[lo] === Floor || Head[lo] === Ceiling :=
  call[function, term, k, lo, If[FreeQ[hi, _Rational], hi, Floor[hi]]];
overRange[function_, term_, {k_, lo_, hi_, step : _Integer | _Rational}] /; step != 0 && !isInfinite[lo] :=
  Module[{j},
    call[function, substituted[term, k, lo + step j], j, 0, If[isInfinite[hi], hi/step, Floor[(hi - lo)/step]]]];
overRange[_, _, range_] := fail["expr", range];

(* A function that binds the same variable hides it, and a range whose variable the value holds gets another. *)
substituted[term_, k_, value_] := With[{old = tree[k], new = tree[value]},
  term /. {
    node["f", function : "sum" | "product", {inner_, old, lo_, hi_}] :>
      node["f", function, {inner, old, substituted[lo, old, new], substituted[hi, old, new]}],
    node["f", function : "sum" | "product", {inner_, other_, lo_, hi_}] /; !FreeQ[new, other] :>
      Module[{j}, substituted[call[function, substituted[inner, other, j], j, lo, hi], old, new]],
    hiding : node["f", "root" | "rootsum", {_, old, _}] :> hiding,
    old -> new}];

postfix[node[head_, name_, arguments_]] := Join[postfix /@ arguments, {head <> name, ToString[Length[arguments]]}];
request[trees_] := StringJoin[Riffle[Flatten[postfix /@ trees], $separator]];

(* From trees *)

nextNode[] := With[{at = $position += 2},
  node[StringTake[$fields[[at - 1]], 1], StringDrop[$fields[[at - 1]], 1],
    If[$fields[[at]] === "0", {}, Table[nextNode[], {FromDigits[$fields[[at]]]}]]]];
replyTree[reply_] := Block[{$fields = replyFields[reply], $position = 0}, nextNode[]];

(* A name of the library's own is a global symbol, unless that has a meaning already. The library's names are
   letters, digits and underscores, and this one is only held. *)
newSymbol[name_] := With[{own = StringReplace[name, "_" -> "$"]},
  Symbol[If[isBlank["Global`" <> own], "Global`", "Telesum`Symbols`"] <> own]];
isBlank[name_] :=
  Replace[ToExpression["Hold[" <> name <> "]"], Hold[x_] :> OwnValues[x] === {} && DownValues[x] === {}];
meaning[name_] := Replace[meaningOf[name], {known[x_] :> x, _ :> newSymbol[name]}];

integer[digits_] := If[StringTake[digits, 1] === "-", -FromDigits[StringDrop[digits, 1]], FromDigits[digits]];

value[node["a", digits_, _]] := integer[digits];
value[node["b", name_, _]] := meaning[name];
value[node["c", _, terms_]] := Plus @@ value /@ terms;
value[node["d", _, factors_]] := Times @@ value /@ factors;
(* The library's 0^0 is 1. *)
value[node["e", _, {node["a", "0", _], exponent_}]] := Boole[value[exponent] == 0];
value[node["e", _, operands_]] := Power @@ value /@ operands;
value[node["f", name_, arguments_]] := applied[name, arguments];
value[node["g", name_, arguments_]] := meaning[name] @@ value /@ arguments;
value[node["h", sign_, sides_]] := relationHead[sign] @@ value /@ sides;
value[node["i", _, fields : {node["h", _, {node["j", _, _], _}], ___}]] :=
  Association @@ (#[[3, 1, 2]] -> value[#[[3, 2]]] &) /@ fields;
value[node["i", _, items_]] := value /@ items;
value[node["j", text_, _]] := text;
value[node["k", truth_, _]] := truth === "true";

(* The value of a tree with x for a variable that is bound in it. *)
valueWith[body_, variable_, x_] := value[substituted[body, variable, node["given", "", x]]];
value[node["given", _, x_]] := x;

(* Bound variables become K[i], as in the kernel's own results, so that no value or free symbol can take their place. *)
withDummy[build_] := With[{next = $lastDummy + 1}, Block[{$lastDummy = next}, build[K[next]]]];

overDummy[head_, {term_, variable_, lo_, hi_}] := With[{bounds = {value[lo], value[hi]}},
  withDummy[Inactive[head][valueWith[term, variable, #], Prepend[bounds, #]] &]];

applied["sum", arguments_] := overDummy[Sum, arguments];
applied["product", arguments_] := overDummy[Product, arguments];
applied["harmonic", {n_, r_, x_}] := With[{end = value[n], order = value[r], base = value[x]},
  withDummy[Inactive[Sum][base^#/#^order, {#, 1, end}] &]];
applied["rootsum", {polynomial_, z_, body_}] := RootSum[pureFunction[polynomial, z], pureFunction[body, z]];
applied["root", {polynomial_, z_, index_}] := With[{p = pureFunction[polynomial, z]},
  If[NumericQ[p[2]], sortedRoots[p, Module[{x}, Exponent[p[x], x]]][[value[index]]],
    Telesum`Symbols`root[p, value[index]]]];
applied["sqrt", {x_}] := Sqrt[value[x]];
applied["exp", {x_}] := Exp[value[x]];
applied["pi", {}] := Pi;
applied["euler_gamma", {}] := EulerGamma;
applied["inf", {}] := Infinity;
(* A function of a later library stays unevaluated. *)
applied[name_, arguments_] :=
  Replace[functionHead[name], _functionHead :> Symbol["Telesum`Symbols`" <> camelCase[name]]] @@ value /@ arguments;

(* A slot would be captured by an inner function. *)
pureFunction[body_, variable_] := Module[{z, expr},
  expr = valueWith[body, variable, z];
  Function @@ If[FreeQ[expr, Function], {expr /. z -> Slot[1]}, {z, expr}]];
