"""A shop with several bugs, which reports to the DSN in SENTRY_DSN."""

import json
import logging

import sentry_sdk
from flask import Flask
from sentry_sdk.integrations.logging import LoggingIntegration

# A busy machine can outlast the usual 2 s at exit, and the report of drops is sent last.
sentry_sdk.init(
    release="2.4.0",
    integrations=[LoggingIntegration(event_level=logging.ERROR)],
    shutdown_timeout=30,
)
log = logging.getLogger("till")
app = Flask("shop")


class Jammed(Exception):
    pass


def price(item):
    return item["amount"]


def show_cart(sku, password):
    item = {"sku": sku, "api_key": "k-19283746"}
    return price(item)


def print_receipt():
    return price({})


def load_prices():
    return json.loads("{")


def load_stock():
    return json.loads("{")


def charge():
    try:
        int("ten")
    except ValueError as cause:
        raise Jammed("the till is stuck") from cause


def restock():
    raise ExceptionGroup("restocking failed", [OSError("no shelf"), TypeError("no supplier")])


@app.route("/orders/<int:number>")
def order(number):
    return str(number / 0)


def attempt(work, *arguments):
    try:
        work(*arguments)
    except Exception:
        sentry_sdk.capture_exception()


for number in (1, 2):
    attempt(show_cart, f"sku-{number}", "hunter" + "2")
    for work in (print_receipt, load_prices, load_stock, charge, restock):
        attempt(work)
    app.test_client().get(f"/orders/{number}")
    log.error("%s cannot pay", ("Kim", "Alex")[number - 1])
    try:
        [][number]
    except IndexError:
        log.exception("Refund of order %d failed", number)

sentry_sdk.add_attachment(bytes=b"x" * 25 * 2**20, filename="shop.log")
raise RuntimeError("the shop has closed")
