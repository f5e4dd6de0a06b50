import { FAILURE, oneOf, REFLECTION, REPORTING, SCHEDULER, type Machinery } from './machinery.js';

export const NATIVE_MACHINERY: Machinery[] = [
  {
    reason: 'a signal or exception handler',
    endsHandler: true,
    name: oneOf(`<signal.handler.called> _sigtramp __restore_rt __kernel_(?:rt_)?sigreturn
      KiUserExceptionDispatch(?:er)?`),
  },
  {
    reason: 'assertion machinery',
    endsHandler: true,
    isAssertion: true,
    name: oneOf(`_*assert(?:_fail|_perror_fail|_rtn|2)? _wassert g_assertion_message\\w*
      g_assert_warning qt_assert(?:_x)?`),
  },
  {
    reason: FAILURE,
    endsHandler: true,
    name: oneOf(`_*abort __cxa_(?:re)?throw objc_exception_throw _CxxThrowException
      rust_begin_unwind core::panicking::panic_fmt std::panicking::begin_panic`),
  },
  {
    reason: FAILURE,
    name: oneOf(`_*(?:raise|gsignal|kill|tgkill|pthread_kill\\w*|kernel_vsyscall|assert_fail_base)
      _dl_sysinfo_int80 _*(?:libc_message\\w*|libc_fatal|fortify_fail\\w*|chk_fail|stack_chk_fail\\w*)
      malloc_(?:printerr|v?report|zone_error) abort_(?:message|with_\\w+) _*(?:cxa|Unwind|gxx)_\\w+
      __cxxabiv1::.* __gnu_cxx::__verbose_terminate_handler std::(?:_*terminate|rethrow_exception)
      std::__(?:throw_\\w+|glibcxx_assert_fail|libcpp_verbose_abort) demangling_terminate_handler
      _objc_terminate __exceptionPreprocess \\+\\[NSException.* -\\[NSAssertionHandler.*
      RaiseException _invoke_watson _invalid_parameter\\w* __(?:asan|ubsan|tsan|msan|sanitizer)\\W?.*
      _?swift_(?:willThrow|unexpectedError|runtime_on_report) (?:Swift\\.)?_(?:assertionFailure|fatalErrorMessage).*
      (?:std|core)::(?:panicking|panic|backtrace\\w*|sys_common::backtrace|sys::backtrace)::.*
      std::process::abort std::sys::.*abort_internal _*rust_(?:panic\\w*|start_panic) __rustc::.*
      core::(?:option|result)::(?:unwrap|expect)_failed (?:anyhow|backtrace)::.*`),
  },
  {
    reason: REPORTING,
    endsHandler: true,
    name: oneOf(`_?g_log(?:v|_\\w+)? g_return_if_fail_warning g_warn_message g_on_error_\\w+
      qt_message\\w* qFatal QMessageLogger::.* (?:google|absl::.*|logging)::LogMessage.*
      bcd_(?:emit|fatal) log::__private_api.* tracing_core::event::Event::dispatch`),
  },
  { reason: REPORTING, name: oneOf('google_breakpad::.* crashpad::.* sentry(?:_|::).* backtrace') },
  // What programs commonly call their own wrappers of abort.
  {
    reason: FAILURE,
    name: oneOf('_*(?:die|panic|fatal(?:_error)?|(?:assert(?:ion)?|check)_failed|xalloc_die)'),
  },
  {
    reason: REFLECTION,
    name: oneOf(`ffi_\\w+ \\w*_marshal_[A-Z]+__\\w+ g_cclosure_marshal_\\w+ g_type_\\w+_meta_marshalv?
      _?g_closure_invoke\\w* g_signal_emit\\w* signal_emit_\\w+ QMetaObject::(?:activate|metacall)
      doActivate QtPrivate::.* .*::qt_(?:static_)?metacall objc_msgSend\\w* _CF_forwarding_prep_0
      ___forwarding___ (?:reabstraction.)?thunk.* protocol.witness.for.*
      std::(?:_Function_handler|__invoke\\w*|function|__function|invoke)\\b.*
      core::ops::function::.* .*as.core::ops::function::Fn.*`),
  },
  {
    reason: SCHEDULER,
    startsCallback: true,
    name: oneOf(`g_main_(?:dispatch|context_(?:dispatch|iterat\\w+)|loop_run) gdk_threads_dispatch
      g_(?:idle|timeout)_dispatch gtk_main(?:_iteration\\w*)? g_application_run QEventLoop::.*
      QEventDispatcher\\w+::.* _*CFRunLoop(?:Run|Do)\\w* __CFRUNLOOP_\\w+ uv_run event_base_loop`),
  },
  {
    reason: SCHEDULER,
    name: oneOf(`_start _*libc_start_\\w+ start start_thread _*clone3? _*pthread_(?:start|body)
      thread_start start_wqthread _pthread_wqthread BaseThreadInitThunk _*RtlUserThreadStart
      execute_native_thread_routine g_thread_(?:create_|pool_thread_)?proxy
      g_simple_async_result_complete complete_in_idle_cb\\w* g_task_return\\w*
      Q(?:Core|Gui)?Application(?:Private)?::(?:exec|notify\\w*|send\\w+) _dispatch_\\w+
      GSEventRunModal (?:UI|NS)ApplicationMain std::(?:rt|thread)::.* tokio::runtime::.*`),
  },
];

/**
 * General-purpose routines: strings, allocators, locks, containers and reference counts. They fault
 * on what their caller handed them, and are known by name because static builds hide their library.
 */
export const NATIVE_LIBRARY_NAMES = oneOf(`
  w?mem(?:cpy|set|cmp|chr|rchr|pcpy) rawmemchr bcopy bzero wcs[a-z]+ stpn?cpy
  str(?:n?len|n?cmp|n?casecmp|[nl]?cpy|[nl]?cat|r?chr|chrnul|str|n?dup|tol|tod|coll|c?spn)
  _*(?:IO_)?v?(?:f|s|sn|as)?printf(?:_\\w+)? _IO_\\w+ _*(?:int_)?(?:malloc|calloc|realloc|c?free|memalign)
  x(?:malloc|calloc|realloc|strdup) malloc_consolidate unlink_chunk tcache_\\w+ munmap_chunk (?:je|tc|mi)_\\w+ operator.(?:new|delete).*
  _*pthread_(?:mutex|rwlock|cond)_\\w+ _*lll_\\w+ <?(?:std|core|alloc|__gnu_cxx)::.*
  g_(?:malloc0?|realloc|free|v?a?sprintf|slice_\\w+|str\\w+|utf8_\\w+|ascii_\\w+|atomic_\\w+|mutex_\\w+)
  g_(?:hash_table|s?list|(?:ptr_)?array|queue|datalist|type_check)_\\w+ g_object_(?:un)?ref 
  magazine_\\w+ thread_memory_\\w+ slab_allocator_\\w+
  Q(?:String|ByteArray|List|Vector|Hash|Map|ArrayData|BasicAtomic\\w+|Mutex)(?:Data)?::.*
  objc_(?:retain|release|autorelease)\\w* swift_(?:retain|release)\\w* CF(?:Retain|Release)
  Rtlp?(?:Free|Allocate|ReAllocate)Heap\\w*`);

/** Libraries that hold nothing but the two kinds above, so a nameless frame in one says nothing. */
export const NATIVE_RUNTIME_BINARIES = oneOf(`libc libpthread ld-linux.* linux-(?:gate|vdso)
  libstdc\\+\\+ libc\\+\\+(?:abi)? libgcc_s libglib libgobject libffi libasan libsystem_\\w+ libobjc
  libdispatch libdyld (?:lib)?sentry ntdll kernel32 kernelbase ucrtbase vcruntime\\d*`);
