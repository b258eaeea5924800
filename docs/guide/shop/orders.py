def summarise(order):
    # TODO: add the date
    total = order.get_total_price()
    if order.is_gift():
        return order.get_gift_note()
    return f"{order.get_item_count()} items for {total}"
