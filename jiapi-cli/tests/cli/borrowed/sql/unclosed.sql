select (1 + 2 from people //! Syntax: expected `)`
