"""Binary heaps, laid out as CPython lays them out, since a program may read the list."""


def _rise(heap, top, place):
    while place > top and heap[place] < heap[(place - 1) // 2]:
        parent = (place - 1) // 2
        heap[parent], heap[place], place = heap[place], heap[parent], parent


def _sink(heap, top):
    """Takes an item down to a leaf, and lets it rise from there."""
    place = top
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap) and not heap[child] < heap[child + 1]:
            child += 1
        heap[child], heap[place], place = heap[place], heap[child], child
    _rise(heap, top, place)


def heappush(heap, item, /):
    _append(heap, item)
    _rise(heap, 0, len(heap) - 1)


def heapreplace(heap, item, /):
    if not heap:
        raise IndexError("index out of range")
    least, heap[0] = heap[0], item
    _sink(heap, 0)
    return least


def heappop(heap, /):
    return heap.pop() if len(heap) == 1 else heapreplace(heap, heap and heap.pop())


def heappushpop(heap, item, /):
    return heapreplace(heap, item) if heap and heap[0] < item else item


def heapify(heap, /):
    for top in reversed(range(len(heap) // 2)):
        _sink(heap, top)


def nsmallest(n, iterable, key=None):
    return sorted(iterable, key=key)[:n] if n > 0 else _cannot("`nsmallest` of no items")


def nlargest(n, iterable, key=None):
    return (
        sorted(iterable, key=key, reverse=True)[:n] if n > 0 else _cannot("`nlargest` of no items")
    )
