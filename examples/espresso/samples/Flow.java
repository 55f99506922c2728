class Account {
  final int limit;

  Account(boolean premium) {
    if (premium) limit = 1000;
  }

  int fee(int amount) {
    int rate;
    if (amount > limit) rate = 2;
    while (amount > 0) {
      return amount * rate;
      amount--;
    }
  }
}
