#| The network of version-1.json. |#
(DEFVAR *sample*
  '((P1 (x) NIL 0.1d0) (p2 (X) () 2/3) ; symbols ignore case
    (x (m1 m1 m2))
    (m1) (M2))
  "Two processors (and two memories).")
