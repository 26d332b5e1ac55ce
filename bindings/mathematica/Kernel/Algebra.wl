(* The commands of Caruso's packages (Polynomial arithmetic and linear systems in symbolic summation, 2002). The library
   finds its own points, bounds and methods for the images, so the options that tune those are accepted and unused. *)

$tuning = {
  "algorithm", "degree_bound", "modular_algorithm", "offset", "starting_interpolation", "symbolic_algorithm", "var",
  "verbose"};

variableOf[expr_] := Replace[Variables[Flatten[{expr}]], {
  {x_} :> x, {} -> \[FormalX], _ :> fail["invalid_argument", "there must be one variable only"]}];

(* Polynomials *)

PolynomialExpand[expr_, options___Rule] := guarded[
  optionRules[{options}, $tuning, PolynomialExpand];
  ask["expand", "expr" -> expr]["value"]];

ModPower[p_, exponent_, terms_, options___Rule] := guarded[ModPower[p, exponent, terms, variableOf[p], options]];
ModPower[p_, exponent_, terms_, x_, options___Rule] := guarded[
  optionRules[{options}, $tuning, ModPower];
  ask["poly_pow_truncated", "expr" -> p, "exponent" -> exponent, "var" -> x, "terms" -> terms]["value"]];

InterpolatingRatFunction[points : {{_, _} ..}, bound_Integer, x_] := guarded[DeleteDuplicates[Cases[
  Table[
    ask["interpolate", "points" -> First /@ points, "values" -> Last /@ points, "var" -> x, "numerator_degree" -> d],
    {d, Min[bound, Length[points] - 1], 0, -1}],
  answer_ /; answer["status"] === "ok" :> answer["value"]]]];

(* Null spaces *)

(* The basis as NullSpace gives it: from the last free column to the first, and with 1 in its own. *)
nullSpace[matrix_, arguments___] := (Cancel[#/Last[DeleteCases[#, 0]]] &) /@
  Reverse[ask["nullspace", "matrix" -> matrix, arguments]["basis"]];

blackList[options_, owner_] :=
  "black_list" /. Append[optionRules[options, Append[$tuning, "black_list"], owner], "black_list" -> {}];

interpolated[matrix_, method_, hidden_] := (ReplacePart[#, (# -> "?" &) /@ hidden] &) /@
  nullSpace[matrix, "method" -> method, "black_list" -> hidden];

ModularNullSpace[matrix_, options___Rule] :=
  guarded[interpolated[matrix, "heuristic", blackList[{options}, ModularNullSpace]]];
MultiModularNullSpace[matrix_, options___Rule] :=
  guarded[interpolated[matrix, "sparse", blackList[{options}, MultiModularNullSpace]]];
HybridNullSpace[matrix_, options___Rule] :=
  guarded[nullSpace[matrix, "method" -> "hybrid", "black_list" -> blackList[{options}, HybridNullSpace]]];
MultiHybridNullSpace[matrix_, options___Rule] := HybridNullSpace[matrix, options];
RatNullSpace[matrix_, options___Rule] :=
  guarded[If[blackList[{options}, RatNullSpace] === {}, nullSpace[matrix], HybridNullSpace[matrix, options]]];

completed[matrix_, vector_] := With[
  {answer = ask["complete", "matrix" -> matrix, "vector" -> Replace[vector, "?" -> node["b", "_", {}], {1}]]},
  If[answer["status"] =!= "ok", fail["invalid_argument", "no null vector has the given entries"]];
  answer["solution"][[Union[Flatten[Position[vector, "?", {1}]], {Length[vector]}]]]];

CompleteNullSpace[matrix_, vectors : {___List}, options___Rule] := guarded[
  optionRules[{options}, $tuning, CompleteNullSpace];
  (completed[matrix, #] &) /@ vectors];

(* The basis times the minor of the first independent rows and columns, and those rows. *)
cramerNullSpace[matrix_] := With[{minor = ask["rank_minor", "matrix" -> matrix]},
  {Cancel[minor["minor"] nullSpace[matrix, "method" -> "cramer"]], minor["rows"]}];

ChNullSpaceAt[matrix_, point_, _ : None] := guarded[
  With[{found = cramerNullSpace[matrix /. variableOf[matrix] -> point]},
    {First[Append[First[found], 0 First[matrix]]], Last[found]}]];
ChNullSpaceUntil[matrix_, _ : None] := guarded[First[cramerNullSpace[matrix]]];
DistChNullSpaceUntil[matrix_, _ : None] := ChNullSpaceUntil[matrix];

Scan[(#[___] := guarded[fail["arguments", #]]) &, {
  PolynomialExpand, ModPower, InterpolatingRatFunction, ModularNullSpace, MultiModularNullSpace, HybridNullSpace,
  MultiHybridNullSpace, RatNullSpace, CompleteNullSpace, ChNullSpaceAt, ChNullSpaceUntil, DistChNullSpaceUntil,
  CreateTelesumContext}];
