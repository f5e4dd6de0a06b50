import type { Frame } from '../event/error-event.js';
import type { Platform } from './platform.js';

/** What marks a frame as a library's or the runtime's, for each field that can tell. */
type Libraries = Partial<Record<'file' | 'module' | 'function' | 'package', RegExp>>;

const SYSTEM_BINARY =
  /^\/(?:usr\/)?lib(?:32|64)?\/|^\/(?:System|system|apex|vendor)\/|\\Windows\\|^(?:lib(?:c|m|dl|rt|pthread|stdc\+\+|c\+\+|c\+\+abi|gcc_s|[altm]san|ubsan|objc|dispatch|dyld)[.-]|lib(?:system_|swift|clang_rt)|ld-|dyld$|(?:Core)?Foundation$|UIKit|AppKit$|SwiftUI|GraphicsServices$|QuartzCore$|CFNetwork$|HIToolbox$|(?:ntdll|kernel32|kernelbase|ucrtbase|user32)\.dll)/i;

const LIBRARIES: Record<Platform, Libraries> = {
  javascript: {
    file: /node_modules[\\/]|^(?:node:|internal[\\/]|ext:|deno:|bun:|native$|\[native|<anonymous>$|InternalBytecode|[a-z-]+-extension:|webkit-masked-url:|self-hosted$|webpack\/(?:bootstrap|runtime)|(?:events|timers|net|fs|module|_stream_\w+|_http_\w+)\.js$|https:\/\/(?:deno\.land|jsr\.io|esm\.sh|unpkg\.com|cdn\.jsdelivr\.net|cdnjs\.cloudflare\.com)\/)/,
  },
  python: {
    file: /(?:site|dist)-packages[\\/]|[\\/]lib(?:64)?[\\/](?:python|pypy)\d|[\\/]Python\d*[\\/]lib[\\/]|^<frozen |\.egg[\\/]|^\/var\/runtime\//i,
  },
  java: {
    module:
      /^(?:javax?|jakarta|jdk|sun|com\.sun|kotlinx?|scala|groovy|clojure|androidx?|dalvik|libcore|com\.android|akka|reactor|rx|okhttp3|okio|retrofit2|feign|junit|ch\.qos|com\.(?:google\.(?:common|gson|inject|protobuf|android)|fasterxml|zaxxer|mysql|mongodb|amazonaws)|io\.(?:netty|grpc|reactivex|undertow|vertx|ktor|micrometer|quarkus|micronaut|lettuce|sentry|opentelemetry)|software\.amazon|redis\.clients|oracle\.jdbc|net\.(?:bytebuddy|sf\.cglib)|org\.(?:springframework|hibernate|junit|testng|mockito|slf4j|jboss|glassfish|postgresql|aspectj|gradle|codehaus|eclipse\.jetty|mortbay|apache\.(?:catalina|coyote|tomcat|commons|http|hc|logging|log4j|maven|ibatis)))\./,
  },
  go: {
    file: /[\\/]pkg[\\/]mod[\\/]|(?:^|\/)vendor\/|@v\d|^\/usr\/(?:local|lib)\/go[^/]{0,20}\/src\/|^_testmain\.go$/,
    module:
      /^(?:runtime|internal|reflect|sync|syscall|testing|net|os|io|fmt|log|time|context|errors|sort|slices|maps|strings|strconv|bytes|bufio|regexp|math|crypto|encoding|compress|container|database\/sql|text|html|golang\.org\/x)(?:\/|$)/,
    function: /^panic$/,
  },
  csharp: {
    module:
      /^(?:System|Microsoft|Windows|MS|Mono|Xamarin|Android|Java|Unity(?:Engine|Editor)?|Newtonsoft|Npgsql|Dapper|Polly|Serilog|NUnit|Xunit|Castle|Autofac|AutoMapper|MediatR|StackExchange|Grpc|Azure|Amazon|Sentry)(?:\.|$)/,
  },
  ruby: { file: /\/gems\/|\/lib\/ruby\/|\/vendor\/bundle\/|^<internal:|^[\w-]+ \(\d[\w.]*\) / },
  php: { file: /(?:^|[\\/])vendor[\\/]|^\/usr\/share\/php\/|^phar:/ },
  rust: {
    file: /^\/rustc\/|[\\/]\.?cargo[\\/](?:registry|git)[\\/]|[\\/]rustlib[\\/]|^\/usr\/src\/rustc|^(?:\.\/)?library\/(?:std|core|alloc)\/|sysdeps\//,
    function:
      /^[<&]*(?:std|core|alloc|test|tokio|futures\w*|hyper|anyhow|backtrace)::|^<\w{1,2} as (?:std|core|alloc)::|^(?:_*rust_|__rustc|__libc_|(?:_start|main|start_thread|_*clone3?)$)/,
  },
  native: {
    file: /^\/usr\/(?:include|lib)\/|(?:^|\/)(?:sysdeps|nptl|csu|libsanitizer|compiler-rt|libstdc\+\+-v3)\/|\/glibc-/,
    package: SYSTEM_BINARY,
    function:
      /^(?:std::|__gnu_cxx::|boost::|__(?:GI_|libc_|cxa_|pthread_|kernel_|interceptor_|asan|sanitizer)|(?:_start|start_thread|_*clone3?|raise|abort|<signal handler called>)$)/,
  },
};

/** Whether a frame is the application's own, as far as its names can tell. */
export function isInApp(frame: Frame, platform: Platform | undefined): boolean {
  const { file, module, function: name, package: binary } = frame;
  // In these runtimes only built-in functions have no file.
  const isScript = platform === 'javascript' || platform === 'php';
  if (!(file ?? module ?? (isScript ? undefined : (name ?? binary)))) return false;
  if (!platform) return true;
  const libraries = LIBRARIES[platform];
  return !(
    (file && libraries.file?.test(file)) ||
    (module && libraries.module?.test(module)) ||
    (name && libraries.function?.test(name)) ||
    (binary && libraries.package?.test(binary))
  );
}
