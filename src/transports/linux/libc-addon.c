// The interface of libc.ts, for systems where koffi cannot load. It includes no header and links
// no library, so that a bare compiler builds it: the running process has all of these functions.

typedef struct opaque *env_t, *value_t, *info_t, *ref_t, *work_t;
typedef unsigned long word_t;

int ioctl(int, word_t, ...);
int fcntl(int, int, ...);
int pipe2(int *, int);
int dup3(int, int, int);
int *__errno_location(void);
void *malloc(word_t);
void free(void *);

// From Node.js's node_api.h and js_native_api.h. Each gives 0 on success.
int napi_get_cb_info(env_t, info_t, word_t *, value_t *, value_t *, void **);
int napi_get_typedarray_info(env_t, value_t, int *, word_t *, void **, value_t *, word_t *);
int napi_get_value_uint32(env_t, value_t, unsigned *);
int napi_get_undefined(env_t, value_t *);
int napi_create_int32(env_t, int, value_t *);
int napi_create_bigint_uint64(env_t, unsigned long long, value_t *);
int napi_create_string_utf8(env_t, const char *, word_t, value_t *);
int napi_create_function(env_t, const char *, word_t, value_t (*)(env_t, info_t), void *, value_t *);
int napi_set_named_property(env_t, value_t, const char *, value_t);
int napi_call_function(env_t, value_t, value_t, word_t, const value_t *, value_t *);
int napi_create_reference(env_t, value_t, unsigned, ref_t *);
int napi_get_reference_value(env_t, ref_t, value_t *);
int napi_delete_reference(env_t, ref_t);
int napi_create_async_work(env_t, value_t, value_t, void (*)(env_t, void *),
                           void (*)(env_t, int, void *), void *, work_t *);
int napi_queue_async_work(env_t, work_t);
int napi_delete_async_work(env_t, work_t);
int napi_throw_error(env_t, const char *, const char *);

#define AUTO_LENGTH ((word_t)-1)

enum function { IOCTL, FCNTL, PIPE2, DUP3 };

struct call {
  enum function function;
  word_t words[3];
  int result;
  ref_t memory, done;
  work_t work;
};

// A typed array stands for its address.
static word_t word_of(env_t env, value_t value) {
  void *data = 0;
  unsigned number = 0;
  if (napi_get_value_uint32(env, value, &number) == 0) return number;
  napi_get_typedarray_info(env, value, 0, 0, &data, 0, 0);
  return (word_t)data;
}

static void read_arguments(env_t env, info_t info, struct call *call, value_t values[4]) {
  word_t count = 4;
  void *function;
  napi_get_cb_info(env, info, &count, values, 0, &function);
  call->function = (enum function)(word_t)function;
  for (int index = 0; index < 3; index++) call->words[index] = word_of(env, values[index]);
}

static void run(env_t env, void *data) {
  struct call *call = data;
  word_t *word = call->words;
  switch (call->function) {
    case IOCTL: call->result = ioctl(word[0], word[1], word[2]); break;
    case FCNTL: call->result = fcntl(word[0], word[1], word[2]); break;
    case PIPE2: call->result = pipe2((int *)word[0], word[1]); break;
    case DUP3: call->result = dup3(word[0], word[1], word[2]); break;
  }
  if (call->result < 0) call->result = -*__errno_location();
}

static value_t call_now(env_t env, info_t info) {
  struct call call;
  value_t values[4], result;
  read_arguments(env, info, &call, values);
  run(env, &call);
  napi_create_int32(env, call.result, &result);
  return result;
}

static void finish(env_t env, int status, void *data) {
  struct call *call = data;
  value_t done, undefined, result;
  napi_get_reference_value(env, call->done, &done);
  napi_get_undefined(env, &undefined);
  napi_create_int32(env, call->result, &result);
  napi_delete_reference(env, call->done);
  if (call->memory) napi_delete_reference(env, call->memory);
  napi_delete_async_work(env, call->work);
  free(call);
  napi_call_function(env, undefined, done, 1, &result, 0);
}

static value_t call_later(env_t env, info_t info) {
  struct call *call = malloc(sizeof *call);
  value_t values[4], name;
  if (!call) {
    napi_throw_error(env, "ENOMEM", "out of memory");
    return 0;
  }
  read_arguments(env, info, call, values);
  // A number has no memory to keep, and takes no reference.
  if (napi_create_reference(env, values[2], 1, &call->memory) != 0) call->memory = 0;
  napi_create_reference(env, values[3], 1, &call->done);
  napi_create_string_utf8(env, "ioctl", AUTO_LENGTH, &name);
  napi_create_async_work(env, 0, name, run, finish, call, &call->work);
  napi_queue_async_work(env, call->work);
  return 0;
}

static value_t address(env_t env, info_t info) {
  struct call call;
  value_t values[4], result;
  read_arguments(env, info, &call, values);
  napi_create_bigint_uint64(env, call.words[0], &result);
  return result;
}

static void offer(env_t env, value_t exports, const char *name, value_t (*body)(env_t, info_t),
                  enum function function) {
  value_t value;
  napi_create_function(env, name, AUTO_LENGTH, body, (void *)(word_t)function, &value);
  napi_set_named_property(env, exports, name, value);
}

value_t napi_register_module_v1(env_t env, value_t exports) {
  offer(env, exports, "ioctl", call_now, IOCTL);
  offer(env, exports, "fcntl", call_now, FCNTL);
  offer(env, exports, "pipe2", call_now, PIPE2);
  offer(env, exports, "dup3", call_now, DUP3);
  offer(env, exports, "ioctlLater", call_later, IOCTL);
  offer(env, exports, "address", address, IOCTL);
  return exports;
}
