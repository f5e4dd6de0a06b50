<configuration>
  <appender name="sentry" class="io.sentry.logback.SentryAppender"><options /></appender>
  <root level="INFO"><appender-ref ref="sentry" /></root>
</configuration>
