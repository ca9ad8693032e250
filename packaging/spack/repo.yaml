repo:
  namespace: balcut
