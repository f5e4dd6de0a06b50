import type { Platform } from './platform.js';

/** What marks a frame as a library's or the runtime's, for each field that can tell. */
type Libraries = Partial<Record<'file' | 'module' | 'function' | 'package', RegExp>>;

/** Patterns, apart by white space, as one. */
const anyOf = (patterns: string) => `(?:${patterns.trim().split(/\s+/).join('|')})`;
/** Matches these dotted names, and those inside them. */
const namespaces = (names: string) =>
  new RegExp(`^${anyOf(names.replaceAll('.', '\\.'))}(?:\\.|$)`);

const SYSTEM_BINARY =
  /^\/(?:usr\/)?lib(?:32|64)?\/|^\/(?:System|system|apex|vendor)\/|\\Windows\\|^(?:lib(?:c|m|dl|rt|pthread|stdc\+\+|c\+\+|c\+\+abi|gcc_s|[altm]san|ubsan|objc|dispatch|dyld)[.-]|lib(?:system_|swift|clang_rt)|ld-|dyld$|(?:Core)?Foundation$|UIKit|AppKit$|SwiftUI|GraphicsServices$|QuartzCore$|CFNetwork$|HIToolbox$|(?:ntdll|kernel32|kernelbase|ucrtbase|user32)\.dll)/i;

export const RUST_LIBRARY_FILE =
  /^\/rustc\/|[\\/]\.?cargo[\\/](?:registry|git)[\\/]|[\\/]rustlib[\\/]|^\/usr\/src\/rustc|^(?:\.\/)?library\/(?:std|core|alloc)\/|sysdeps\//;
const RUST_LIBRARY =
  /^[<&]*(?:std|core|alloc|test|tokio|futures\w*|hyper|anyhow|backtrace|log|env_logger|tracing(?:_\w+)?|sentry(?:_\w+)?|eyre|serde(?:_json)?|rayon(?:_core)?|actix_\w+|axum|tower|panic_unwind)::|^<\w{1,2} as (?:std|core|alloc)::|^(?:_*rust_|__rustc|__libc_|(?:_start|_?main|start_thread|_*clone3?)$)/;
/** Rust's SDK calls its platform `native`, so these paths count there too. */
export const RUST_PATH =
  /^[<&]*(?:(?:core|alloc)::(?:panicking|ops|option|result|slice|str|fmt|iter|ptr|cell|future|vec|boxed)|tokio|log|env_logger|tracing(?:_core|_subscriber)?|sentry(?:_[a-z]+)?|backtrace|anyhow)::|^_*rust_|^<(?:[iuf]\d+|[iu]size|str|bool|char|\w{1,2}) as (?:std|core|alloc)::/;
const NATIVE_LIBRARY =
  /^(?:std::|__gnu_cxx::|boost::|__(?:GI_|libc_|cxa_|pthread_|kernel_|interceptor_|asan|sanitizer)|(?:_start|start_thread|_*clone3?|raise|abort|<signal handler called>)$)/;

/** The JDK and Android ship packages under `org` and `com` too. */
const JVM_PLATFORM = `javax? jakarta jdk sun com.sun com.oracle com.ibm.(?:jvm|oti|jsse2?|ws) javafx
  org.(?:w3c|xml|omg|ietf|jcp|graalvm) kotlinx? _COROUTINE scala groovy clojure androidx? dalvik
  libcore com.android org.(?:json|xmlpull|kxml2|ccil|chromium|conscrypt|apache.harmony) j\\$`;
const JVM_LIBRARIES = `akka reactor rx okhttp3 okio retrofit2 feign junit ch.qos dagger timber coil3? cats zio
  play.(?:api|core) graphql liquibase freemarker javassist py4j software.amazon redis.clients oracle.jdbc
  com.(?:fasterxml|zaxxer|mysql|mongodb|amazonaws|squareup|bumptech|rabbitmq|azure|bugsnag|newrelic)
  com.(?:facebook.(?:react|jni|soloader)|microsoft.sqlserver|alibaba.(?:fastjson2?|druid)|mchange)
  com.google.(?:common|gson|inject|protobuf|android|firebase|cloud|api|auth|crypto)
  io.(?:netty|grpc|reactivex|undertow|vertx|ktor|micrometer|quarkus|micronaut|lettuce|sentry)
  io.(?:opentelemetry|flutter|realm|r2dbc|smallrye|jsonwebtoken|github.resilience4j)
  net.(?:bytebuddy|sf.cglib) datadog.trace
  org.(?:springframework|hibernate|junit|testng|mockito|slf4j|jboss|glassfish|postgresql|aspectj)
  org.(?:gradle|codehaus|eclipse.(?:jetty|persistence)|mortbay|bouncycastle|jooq|mybatis|h2|sqlite)
  org.(?:mariadb|flywaydb|quartz|thymeleaf|yaml|joda|jsoup|koin|greenrobot|redisson|xnio|wildfly)
  org.apache.(?:catalina|coyote|tomcat|jasper|commons|http|hc|logging|log4j|maven|ibatis|xerces|xalan|pekko)`;

const GO_STANDARD = `runtime internal reflect sync syscall testing net os io fmt log time context errors
  sort slices maps strings strconv bytes bufio regexp math crypto encoding compress container archive
  database/sql text html mime path hash image unicode unique iter cmp embed expvar flag plugin weak
  go/(?:ast|parser|types|token) debug/(?:elf|dwarf|pe|macho) golang\\.org/x google\\.golang\\.org`;

/** AWS Lambda unpacks dependencies beside the application, so only their names tell them apart. */
const PYTHON_PACKAGES = `boto3 botocore s3transfer aws_lambda_powertools aws_xray_sdk sentry_sdk requests
  urllib3 httpx httpcore aiohttp anyio pydantic(?:_core)? marshmallow jsonschema sqlalchemy psycopg2?
  pymysql pymongo redis django flask werkzeug jinja2 fastapi starlette mangum numpy pandas dateutil`;

const DART_PACKAGES = `flutter(?:_(?:test|driver|web\\w*|localizations|bloc|riverpod|hooks|cache_manager))?
  sky_engine sentry\\w* firebase_\\w+ cloud_firestore\\w* _flutterfire_internals stack_trace async
  collection test(?:_api|_core)? matcher http dio shelf\\w* logging logger provider nested riverpod bloc
  get get_it mobx rxdart go_router sqflite\\w* drift hive isar intl json_annotation
  cached_network_image shared_preferences\\w* path_provider\\w* url_launcher\\w*`;

const OTP_MODULES = `erlang erts_\\w+ erl_\\w+ prim_\\w+ init gen gen_(?:server|statem|event|fsm|tcp|udp)
  proc_lib supervisor\\w* application\\w* code\\w* lists maps ets dets mnesia\\w* dict orddict sets
  ordsets gb_\\w+ queue array proplists string binary unicode re io io_lib\\w* file filename filelib os
  timer calendar math rand base64 uri_string json crypto ssl\\w* tls_\\w+ inet\\w* httpc\\w* rpc erpc
  global logger\\w* shell escript persistent_term eunit\\w* cowboy\\w* cow_\\w+ ranch\\w* hackney\\w*
  gun lager\\w* poolboy jsx jiffy epgsql\\w* telemetry`;

/** An application may well have a `Task` or `File` of its own, but only inside its own namespace. */
const ELIXIR_MODULES = `Kernel Enum Enumerable Collectable Stream List Map MapSet Keyword String Integer
  Float Tuple Range Regex Access Agent Task GenServer Supervisor DynamicSupervisor Registry Process
  Application System File Path IO Code Module Macro Protocol Inspect Date DateTime NaiveDateTime Time
  Calendar URI Base JSON Logger Mix IEx ExUnit EEx Phoenix Plug Ecto DBConnection Postgrex MyXQL Jason
  Poison Decimal Bandit ThousandIsland Oban Absinthe Broadway GenStage Finch Mint Req Tesla HTTPoison
  Redix NimblePool Sentry`;

export const LIBRARIES: Record<Platform, Libraries> = {
  javascript: {
    file: /node_modules[\\/_]|\/\.(?:yarn|vite\/deps)\/|\bdart_sdk\.js|^(?:file:\/\/)?\/var\/runtime\/|^resource:|^electron\/js2c|^(?:node:|internal[\\/]|ext:|deno:|bun:|native$|\[native|<anonymous>$|InternalBytecode|[a-z-]+-extension:|webkit-masked-url:|self-hosted$|webpack\/(?:bootstrap|runtime)|(?:events|timers|net|fs|module|_stream_\w+|_http_\w+)\.js$|https:\/\/(?:deno\.land|jsr\.io|esm\.sh|unpkg\.com|cdn\.jsdelivr\.net|cdnjs\.cloudflare\.com)\/)/,
  },
  python: {
    file: new RegExp(
      String.raw`(?:site|dist)-packages[\\/]|[\\/]lib(?:64)?[\\/](?:python|pypy)\d|[\\/]Python\d*[\\/]lib[\\/]|^<frozen |\.egg[\\/]|^/var/runtime/|^/(?:var/task|opt/python)/${anyOf(PYTHON_PACKAGES)}/`,
      'i',
    ),
  },
  java: { module: namespaces(`${JVM_PLATFORM} ${JVM_LIBRARIES}`) },
  go: {
    file: /[\\/]pkg[\\/]mod[\\/]|(?:^|\/)vendor\/|@v\d|^\/usr\/(?:local|lib)\/go[^/]{0,20}\/src\/|^_testmain\.go$/,
    module: new RegExp(`^${anyOf(GO_STANDARD)}(?:/|$)`),
    function: /^panic$/,
  },
  csharp: {
    module:
      namespaces(`System Microsoft Windows MS Internal Interop Mono Xamarin Android AndroidX Java
      Foundation UIKit ObjCRuntime WinRT FSharp Unity(?:Engine|Editor)? Newtonsoft Npgsql MySql(?:Connector)?
      MongoDB Dapper Polly Serilog NLog log4net NUnit Xunit Castle Autofac AutoMapper MediatR Hangfire
      MassTransit FluentValidation RestSharp StackExchange Grpc Google.Protobuf Azure Amazon Sentry`),
  },
  ruby: {
    file: /\/gems\/|\/lib\/ruby\/|\/vendor\/bundle\/|\/rubygems\/|^org\/jruby\/|^uri:classloader:|^<internal:|^[\w-]+ \(\d[\w.]*\) /,
  },
  php: {
    file: /(?:^|[\\/])vendor[\\/]|^\/usr\/share\/php\/|^phar:|[\\/]wp-(?:includes|admin)[\\/]/,
  },
  rust: { file: RUST_LIBRARY_FILE, function: RUST_LIBRARY },
  native: {
    file: /^\/usr\/(?:include|lib)\/|(?:^|\/)(?:sysdeps|nptl|csu|libsanitizer|compiler-rt|libstdc\+\+-v3)\/|\/glibc-/,
    package: SYSTEM_BINARY,
    function: new RegExp(`${NATIVE_LIBRARY.source}|${RUST_PATH.source}`),
  },
  dart: {
    file: new RegExp(
      String.raw`^(?:dart:|dart-sdk/|org-dartlang-sdk:|package:${anyOf(DART_PACKAGES)}(?:/|$))|[\\/](?:\.pub-cache|Pub[\\/]Cache|flutter[\\/]packages)[\\/]`,
    ),
  },
  elixir: {
    file: /(?:^|\/)deps\//,
    module: new RegExp(`^:|${namespaces(ELIXIR_MODULES).source}`),
    package:
      /^(?:elixir|stdlib|kernel|erts|(?:phoenix|plug|ecto)(?:_(?:sql|html|live_view|cowboy))?)$/,
  },
  erlang: {
    file: /(?:^|\/)deps\/|\/lib\/erlang\//,
    module: new RegExp(`^${anyOf(OTP_MODULES)}$`),
  },
};
