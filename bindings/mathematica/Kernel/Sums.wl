(* TelesumSum, Gosper and Zb. *)

TelesumSum::div = "The sum does not converge: `1`.";

(* Assumptions *)

conjuncts[facts_List | facts_And] := Flatten[conjuncts /@ List @@ facts];
conjuncts[HoldPattern[Element[symbols_List | symbols_Alternatives, domain_]]] :=
  Flatten[(conjuncts[Element[#, domain]] &) /@ List @@ symbols];
conjuncts[HoldPattern[Element[n_, NonNegativeIntegers]]] := {Element[n, Integers], n >= 0};
conjuncts[HoldPattern[Element[n_, PositiveIntegers]]] := {Element[n, Integers], n >= 1};
conjuncts[chain_Inequality] := (#[[2]][#[[1]], #[[3]]] &) /@ Partition[List @@ chain, 3, 2];
conjuncts[chain : _Equal | _Less | _LessEqual | _Greater | _GreaterEqual] :=
  Head[chain] @@@ Partition[List @@ chain, 2, 1];
conjuncts[False] := fail["invalid_argument", "the assumptions are false"];
conjuncts[fact_] := {fact};

freeSymbols[x : node["b", _, _]] := {x};
freeSymbols[node["f", "sum" | "product", {term_, k_, lo_, hi_}]] :=
  Union[DeleteCases[freeSymbols[term], k], freeSymbols[lo], freeSymbols[hi]];
freeSymbols[node[_, _, arguments_]] := Union[Flatten[freeSymbols /@ arguments]];

isLinearIn[fact_, integers_] := StringQ[relationName[Head[fact]]] && Length[fact] == 2 &&
  With[{form = Expand[First[fact] - Last[fact]]},
    And @@ (MatchQ[#, _Integer | _Rational] || MemberQ[integers, #] ||
        MatchQ[#, HoldPattern[Times[_Integer | _Rational, n_]] /; MemberQ[integers, n]] &) /@
      If[Head[form] === Plus, List @@ form, {form}]];

isLowerBound[fact_, n_] :=
  MatchQ[fact, HoldPattern[(Greater | GreaterEqual)[n, c_Integer] | (Less | LessEqual)[c_Integer, n]] /; c >= 0];

isNatural[n_, assumed_] := assumed === {} || MemberQ[assumed, fact_ /; isLowerBound[fact, n]];

(* The arguments "integers" and "assume" for a sum. Other assumptions are left out, which only widens the claim. *)
factArguments[whole_, assumptions_, natural_List] := Module[{facts = conjuncts[assumptions], free, declared, integers},
  free = value /@ freeSymbols[whole];
  declared = Intersection[free, Cases[facts, HoldPattern[Element[n_, Integers]] :> n]];
  integers = Union[declared, natural, Intersection[free, value /@ Flatten[Cases[{whole},
    node["f", "sum" | "product", {_, _, lo_, hi_}] :> {freeSymbols[lo], freeSymbols[hi]}, Infinity]]]];
  facts = Select[facts, isLinearIn[#, integers] &];
  declared = Union[Complement[declared, natural], Select[integers, MemberQ[facts, # <= 0 | 0 >= #] &]];
  declared = Select[declared, !MemberQ[facts, fact_ /; isLowerBound[fact, #]] &];
  {"integers" -> integers,
   "assume" -> Join[(node["h", ">", {tree[#], tree[-Infinity]}] &) /@ declared, facts]}];

(* Answers *)

piecewise[{}, otherwise_] := otherwise;
piecewise[{{only_, True}, ___}, _] := only;
piecewise[{earlier__, {last_, True}}, _] := Piecewise[{earlier}, last];
piecewise[cases_, otherwise_] := Piecewise[cases, otherwise];

casesOf[answer_, key_] := ({#["value"], And @@ #["when"]} &) /@ field[answer, key, {}];

(* The cases of a recurrence. A DifferenceRoot needs a full set of first values, and conditions that n does not affect
   beyond its first index. *)
recurrenceCases[answer_, assumed_] := Module[{n, coefficients, first, order, initial, when, early, equations},
  {n, coefficients, first} = (field[answer, #] &) /@ {"in", "coefficients", "valid_from"};
  order = Length[coefficients] - 1;
  initial = Replace[field[answer, "initial"], all_Association :> Transpose[{integer /@ Keys[all], Values[all]}]];
  when = DeleteCases[field[answer, "when", {}], n >= first];
  If[!FreeQ[when, n] || Complement[Range[first, first + order - 1], First /@ initial] =!= {}, Return[{}]];
  early = Select[initial, First[#] < first &];
  equations = Prepend[
    (\[FormalY][First[#]] == Last[#] &) /@ Select[initial, first <= First[#] < first + order &],
    (coefficients . (\[FormalY] /@ (n + Range[0, order])) == field[answer, "rhs"]) /. n -> \[FormalN]];
  Append[
    ({Last[#], And @@ Prepend[when, n == First[#]]} &) /@ early,
    {DifferenceRoot[Function @@ {{\[FormalY], \[FormalN]}, equations}][n],
     And @@ Prepend[when, first == 0 && isNatural[n, assumed] || n >= first]}]];

(* The sum is left inactive wherever the answer claims nothing. *)
sumValue[answer_, whole_, facts_] := Switch[field[answer, "status"],
  "closed", piecewise[casesOf[answer, "cases"], value[whole]],
  "recurrence",
    piecewise[Join[casesOf[answer, "elsewhere"], recurrenceCases[answer, "assume" /. facts]], value[whole]],
  "undefined", report["undefined", field[answer, "reason"]]; Indeterminate,
  "divergent", Message[TelesumSum::div, field[answer, "reason"]]; value[whole],
  _, value[whole]];

definite[whole_, assumptions_] := With[{facts = factArguments[whole, assumptions, {}]},
  Replace[Catch[answerTree["sum", Prepend[facts, "term" -> whole]], failure], {
    failure[kind : "unknown" | "unsupported", why_] :> (report[kind, why]; value[whole]),
    failure[kind_, why_] :> fail[kind, why],
    answer_ :> sumValue[answer, whole, facts]}]];

indefinite[term_, k_, assumptions_] := Module[{facts = factArguments[term, assumptions, {k}], answer, first, j, sum},
  answer = answerTree["sum", Join[{"term" -> term, "var" -> k}, facts]];
  first = field[answer, "from"];
  sum = sumValue[answer, call["sum", substituted[term, k, j], j, first, k - 1], facts];
  If[first === 0, sum, ConditionalExpression[sum, k >= first]]];

(* TelesumSum *)

SetAttributes[TelesumSum, HoldAll];
Options[TelesumSum] = {Assumptions :> $Assumptions};

(* As with Sum, the variables have no values meanwhile. Inner sums are made inactive, so that they reach the library. *)
TelesumSum[arguments__] := guarded[Module[{held = Hold[arguments], variables},
  held = held //. {HoldPattern[Sum[x___]] :> Inactive[Sum][x], HoldPattern[Product[x___]] :> Inactive[Product][x]};
  variables = Join[
    Cases[Rest[held], {k_Symbol, __} :> Hold[k]],
    Cases[held, Inactive[_][_, ___, {k_Symbol, __}, ___] :> Hold[k], Infinity]];
  localized[Flatten[Hold @@ Union[variables]], held]]];
TelesumSum[] := guarded[fail["arguments", TelesumSum]];

localized[Hold[variables___], Hold[arguments__]] := Block[{variables}, withNames[evaluatedSum[arguments]]];

evaluatedSum[term_, limits : Except[_Rule | _RuleDelayed] ..., options : (_Rule | _RuleDelayed) ...] :=
  sumOver[term, {limits},
    "assumptions" /. optionRules[Join[{options}, Options[TelesumSum]], {"assumptions"}, TelesumSum]];
evaluatedSum[___] := fail["arguments", TelesumSum];

sumOver[terms_List, limits_, assumptions_] := (sumOver[#, limits, assumptions] &) /@ terms;
sumOver[term_String, _, _] := fail["expr", term];
sumOver[term_, {ranges___List}, assumptions_] := definite[iterated["sum", term, {ranges}], assumptions];
sumOver[term_, {k_, ranges___List}, assumptions_] := indefinite[iterated["sum", term, {ranges}], k, assumptions];
sumOver[__] := fail["arguments", TelesumSum];

(* Gosper and Zb, with the calls of Paule and Schorn's package *)

Gosper[term_, {k_, lo_, hi_}] := guarded[
  If[ask["gosper", "term" -> term, "var" -> k]["status"] === "not_summable", {},
    {Inactive[Sum][term, {k, lo, hi}] == withNames[definite[iterated["sum", term, {{k, lo, hi}}], $Assumptions]]}]];
Gosper[term_, k_] := guarded[With[{answer = ask["gosper", "term" -> term, "var" -> k]},
  If[answer["status"] === "not_summable", {}, {term == Delta[k, answer["certificate"] term]}]]];
Gosper[___] := guarded[fail["arguments", Gosper]];

telescoper[term_, k_, n_, order___] :=
  ask["zeilberger", "term" -> term, "var" -> k, "in" -> n, Sequence @@ ("max_order" -> # &) /@ {order}];

(* The sum of c_i times expr at n + i. *)
operated[coefficients_, expr_, n_] := coefficients . Table[expr /. n -> n + i, {i, 0, Length[coefficients] - 1}];

(* The right side is the library's value for the telescoper applied to the sum, so no boundary term is lost. *)
rightSide[coefficients_, sum_, n_] := withNames[Module[{whole = tree[operated[coefficients, sum, n]], facts, answer},
  facts = factArguments[whole, $Assumptions, {n}];
  answer = answerTree["sum", Prepend[facts, "term" -> whole]];
  Switch[field[answer, "status"],
    "closed", sumValue[answer, whole, facts],
    "undefined" | "divergent", fail["undefined", field[answer, "reason"]],
    _, fail["unknown", "the right side of the recurrence has no closed form"]]]];

Zb[term_, {k_, lo_, hi_}, n_, order___Integer] := guarded[With[{answer = telescoper[term, k, n, order]},
  If[answer["status"] === "no_telescoper", {},
    {operated[answer["coefficients"], SUM[n], n] ==
      rightSide[answer["coefficients"], Inactive[Sum][term, {k, lo, hi}], n]}]]];
Zb[term_, k_, n_, order___Integer] := guarded[With[{answer = telescoper[term, k, n, order]},
  If[answer["status"] === "no_telescoper", {},
    {operated[answer["coefficients"], term, n] == Delta[k, answer["certificate"] term]}]]];
Zb[___] := guarded[fail["arguments", Zb]];
