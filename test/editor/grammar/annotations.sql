# SYNTAX TEST "source.sql" "annotations"

-- viewsmith: insert-only, rows 5000000
#  ^^^^^^^^^ storage.type.annotation.viewsmith
#             ^^^^^^^^^^^ keyword.other.viewsmith
#                          ^^^^ keyword.other.viewsmith
#                               ^^^^^^^ constant.numeric.viewsmith
CREATE TABLE static (rows int);
#            ^^^^^^ - keyword.other.viewsmith

  -- viewsmith: policy deferred, input (rows), ignore may-have-duplicates
#                      ^^^^^^^^ constant.language.viewsmith
#                                       ^^^^ variable.other.viewsmith
#                                                     ^^^^^^^^^^^^^^^^^^^ variable.other.viewsmith

/* viewsmith: every '5 minutes' */ SELECT
#             ^^^^^ keyword.other.viewsmith
#                   ^^^^^^^^^^^ string.quoted.single.viewsmith
#                                  ^^^^^^ - meta.annotation.viewsmith

-- static, says this comment -- viewsmith: static
#  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ - meta.annotation.viewsmith
SELECT '-- viewsmith: static';
#       ^^^^^^^^^^^^^^^^^^^^ - meta.annotation.viewsmith
