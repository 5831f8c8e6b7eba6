predicate croque_diffn_nonstrict_k(array [int] of var int: positions, array [int] of var int: sizes, int: dimensions);

predicate fzn_diffn_nonstrict_k(array [int, int] of var int: box_posn, array [int, int] of var int: box_size) =
  if length(box_posn) = 0 then card(index_set_1of2(box_posn)) <= 1
  else croque_diffn_nonstrict_k(array1d(box_posn), array1d(box_size), card(index_set_2of2(box_posn)))
  endif;
