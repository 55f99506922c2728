\f. \g. \x. f (g x),
fix map. \f. \xs. if null xs then [] else f (head xs) :: map f (tail xs),
let twice = \f. \x. f (f x) in (twice (\n. n + 1) 0, twice (\b. ~b) True),
swap = \p. (snd p, fst p); \p: Num * [Bool]. [swap p]
