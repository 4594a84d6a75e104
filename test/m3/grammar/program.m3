# SYNTAX TEST "source.m3" "scopes"

  CREATE STREAM r(day date) FROM FILE 'r.csv' LINE DELIMITED CSV;
#        ^^^^^^ storage.type.fivm
#                     ^^^^ support.type.fivm
  DECLARE MAP V_r(long)[][a: int] := AggSum([a], r(a, b) * 3L);
#         ^^^ storage.type.m3
#             ^^^ entity.name.function.m3
#                 ^^^^ support.type.fivm
#                                 ^^ keyword.operator.assignment.m3
#                                    ^^^^^^ support.function.m3
#                                                          ^^ constant.numeric.fivm
  ON - r(r_a) { -- a delete
# ^^^^ keyword.control.trigger.m3
#               ^^^^^^^^^^^ comment.line.double-dash.fivm
  V_r(long)[][r_a] += {r_a > DATE('2024-01-31')} * online; }
# ^^^ variable.other.map.m3
#                  ^^ keyword.operator.assignment.m3
#                            ^^^^ support.function.m3
#                                                  ^^^^^^ - keyword.control.trigger.m3
  ON BATCH UPDATE OF sale { m[][] := (DELTA sale)(a); }
# ^^^^^^^^^^^^^^^^^^ keyword.control.trigger.m3
#                    ^^^^ entity.name.type.m3
#                                     ^^^^^ keyword.other.m3
  ON SYSTEM READY { }
# ^^^^^^^^^^^^^^^ keyword.control.trigger.m3
