;;; Six processors share four memories. An entry is (name (successors) switch-type load).
(defparameter concentrator-6
  '(;; The first three processors are the busy ones.
    (cpu0 (left) nil 3/4) (cpu1 (left) nil 3/4) (cpu2 (left) nil 3/4)
    (cpu3 (right) nil 1/4) (cpu4 (right) nil 1/4) (cpu5 (right) nil 1/4)
    ;; 3 inputs, 2 directions, 2 channels in each.
    (left (low low high high) 3x2d2-cp-fun)
    (right (low low high high) 3x2d2-cp-fun)
    ;; 4 inputs, 2 directions, 1 channel in each.
    (low (mem0 mem1) 4x2d1-cp-fun)
    (high (mem2 mem3) 4x2d1-cp-fun)
    (mem0) (mem1) (mem2) (mem3)))
