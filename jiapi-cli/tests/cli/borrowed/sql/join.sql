SELECT p.name, count(*), total * 2 AS doubled,
       name + 1, //! Mismatch: chars and integer
       cast(total as text) || name,
       p.total //! UnknownColumn: `p.total`
FROM people p LEFT OUTER JOIN orders ON buyer //! Mismatch: expected truth, found integer
WHERE name = 'Ada' AND total > 1.5;
