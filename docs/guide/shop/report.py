from orders import summarise

MAX_ORDER = 100


def report(all_orders):
    # TODO: list them in order of date
    for order in all_orders[:MAX_ORDER]:
        print(summarise(order))
