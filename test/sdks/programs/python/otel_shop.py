"""A shop with several bugs, which exports to OTEL_EXPORTER_OTLP_ENDPOINT."""

import logging
import sys

from flask import Flask
from opentelemetry import trace
from opentelemetry.exporter.otlp.proto.http._log_exporter import OTLPLogExporter
from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.instrumentation.flask import FlaskInstrumentor
from opentelemetry.sdk._logs import LoggerProvider, LoggingHandler
from opentelemetry.sdk._logs.export import BatchLogRecordProcessor
from opentelemetry.sdk.resources import Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor, SimpleSpanProcessor

resource = Resource.create({"service.name": "shop", "service.version": "2.4.0"})
# The simple processor sends each span in a request of its own.
processor = {"batch": BatchSpanProcessor, "simple": SimpleSpanProcessor}[sys.argv[1]]
spans = TracerProvider(resource=resource)
spans.add_span_processor(processor(OTLPSpanExporter()))
trace.set_tracer_provider(spans)
tracer = trace.get_tracer("till")
logs = LoggerProvider(resource=resource)
logs.add_log_record_processor(BatchLogRecordProcessor(OTLPLogExporter()))
log = logging.getLogger("till")
log.addHandler(LoggingHandler(logger_provider=logs))
app = Flask("shop")
FlaskInstrumentor().instrument_app(app)


def reserve(sku):
    with tracer.start_as_current_span("reserve"):
        raise LookupError(f"no stock of {sku}")


def checkout(sku):
    with tracer.start_as_current_span("checkout"):
        reserve(sku)


@app.route("/orders/<int:number>")
def order(number):
    checkout(number)


@app.route("/ratings")
def ratings():
    for _ in range(2):
        try:
            with tracer.start_as_current_span("average"):
                return str(5 / 0)
        except ZeroDivisionError:
            pass
    return "none"


for number in (1, 2):
    app.test_client().get(f"/orders/{number}?coupon=spring")
app.test_client().get("/ratings")
try:
    {}["amount"]
except KeyError:
    log.exception("The refund failed")
log.error("The stock is gone")
spans.shutdown()
logs.shutdown()
