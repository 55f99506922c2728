class Account {
  private long balance;

  void deposit(long cents) { balance += cents; }

  int cents() { return balance; }
}

class Bank {
  static void open(Account account) {
    account.deposit(9.99);
    acount.deposit(account.balance);
  }
}
