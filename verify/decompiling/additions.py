def take_addition(peeling, target):
    return False
