import random


def shuffle(items):
    for i in range(len(items)):
        j = random.randrange(len(items))
        items[i], items[j] = items[j], items[i]
    return items


def fair(items):
    random.shuffle(items)
    return items


# twinstack: shuffle([1, 2, 3]) ~ fair([1, 2, 3])
