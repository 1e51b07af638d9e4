package dev.shoal.spring.cache;

import static java.util.Objects.requireNonNull;

import dev.shoal.client.CacheUnavailableException;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.cache.Cache;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationInvocationContext;
import org.springframework.cache.interceptor.CacheOperationInvoker;
import org.springframework.cache.interceptor.CachePutOperation;
import org.springframework.cache.interceptor.CacheResolver;
import org.springframework.cache.interceptor.CacheableOperation;

/**
 * Spring's interceptor for cache annotations, with leases around the method.
 *
 * <p>A cache alone cannot be safe. It cannot tell the put that follows a miss from a write, and
 * hears of an eviction only after the method has committed. So each call gets its own view of a
 * cache, and the keys that a method will change are leased before it runs. Other caches are left as
 * they are.
 */
public final class LeasingCacheInterceptor extends CacheInterceptor {
  private static final long serialVersionUID = 1;
  private static final ThreadLocal<@Nullable CacheInvocation> STARTING = new ThreadLocal<>();
  private static final Pattern USES_RESULT = Pattern.compile("#result\\b");

  private final CacheInterceptor replaced;
  private volatile boolean initialized;

  /** Takes the place of Spring's own interceptor, with that one's settings. */
  public LeasingCacheInterceptor(CacheInterceptor replaced, BeanFactory beans) {
    this.replaced = replaced;
    configure(
        replaced::getErrorHandler, replaced::getKeyGenerator, replaced::getCacheResolver, null);
    setCacheOperationSource(replaced.getCacheOperationSource());
    setBeanFactory(beans);
  }

  @Override
  public void afterSingletonsInstantiated() {
    replaced.afterSingletonsInstantiated();
    super.afterSingletonsInstantiated();
    initialized = true;
  }

  @Override
  protected @Nullable Object execute(
      CacheOperationInvoker invoker, Object target, Method method, Object[] arguments) {
    if (!initialized) {
      return super.execute(invoker, target, method, arguments);
    }

    CacheInvocation invocation = new CacheInvocation(method.getReturnType());
    Runnable lease = leaserFor(invocation, target, method, arguments);
    Object result;
    try {
      // Spring resolves all of the call's caches before it runs the method.
      STARTING.set(invocation);
      CacheOperationInvoker leasing =
          () -> {
            if (lease == null || invocation.returnsPublisher()) {
              return invoker.invoke();
            }
            lease.run();
            return invocation.runUnderLeases(invoker);
          };
      result = super.execute(leasing, target, method, arguments);
    } catch (RuntimeException | Error failure) {
      invocation.end(failure);
      throw failure;
    } finally {
      STARTING.remove();
    }
    if (result instanceof CompletionStage<?> stage) {
      CompletionStage<?> ending = stage.whenComplete((value, failure) -> invocation.end(failure));
      return method.getReturnType().isInstance(ending) ? ending : result;
    }
    if (result != null && ReactiveResults.isReactive(result.getClass())) {
      return ReactiveResults.guard(result, invocation, lease);
    }
    invocation.end(null);
    return result;
  }

  @Override
  protected Collection<? extends Cache> getCaches(
      CacheOperationInvocationContext<CacheOperation> context, CacheResolver resolver) {
    CacheInvocation invocation = STARTING.get();
    Collection<? extends Cache> caches = super.getCaches(context, resolver);
    if (invocation == null) {
      return caches;
    }
    // A resolver may itself have called a cached method.
    STARTING.set(invocation);
    return caches.stream()
        .map(cache ->
            cache instanceof LeasedCache own
                ? invocation.viewOf(own, context.getOperation())
                : cache)
        .toList();
  }

  /** Returns what leases the keys that the method will change, or null if it changes none. */
  private @Nullable Runnable leaserFor(
      CacheInvocation invocation, Object target, Method method, Object[] arguments) {
    Class<?> targetClass = AopProxyUtils.ultimateTargetClass(target);
    Collection<CacheOperation> operations =
        requireNonNull(getCacheOperationSource()).getCacheOperations(method, targetClass);
    List<CacheOperation> writes =
        operations == null
            ? List.of()
            : operations.stream().filter(each -> !(each instanceof CacheableOperation)).toList();
    if (writes.isEmpty()) {
      return null;
    }
    return () -> {
      STARTING.remove();
      for (CacheOperation write : writes) {
        new EarlyKeyResolver(
                getCacheOperationMetadata(write, method, targetClass), arguments, target)
            .leaseFor(invocation);
      }
    };
  }

  /**
   * Works out an operation's key before the method has run. Spring works it out again afterwards.
   */
  private final class EarlyKeyResolver extends CacheOperationContext {
    EarlyKeyResolver(CacheOperationMetadata metadata, Object[] arguments, Object target) {
      super(metadata, arguments, target);
    }

    void leaseFor(CacheInvocation invocation) {
      CacheOperation operation = getOperation();
      boolean whole = operation instanceof CacheEvictOperation evict && evict.isCacheWide();
      Object key;
      try {
        // A condition on the result may turn out true, and so it is taken to.
        if (!usesResult(operation.getCondition()) && !isConditionPassing(null)) {
          return;
        }
        key = whole || usesResult(operation.getKey()) ? null : generateKey(null);
      } catch (RuntimeException knownOnlyAfterTheMethod) {
        return;
      }
      for (Cache cache : getCaches()) {
        if (cache instanceof LeasedCache own && (whole || key != null)) {
          lease(invocation, own, key);
        }
      }
    }

    private void lease(CacheInvocation invocation, LeasedCache cache, @Nullable Object key) {
      try {
        invocation.lease(cache, key, getOperation() instanceof CachePutOperation);
      } catch (CacheUnavailableException failure) {
        if (key == null) {
          getErrorHandler().handleCacheClearError(failure, cache);
        } else {
          getErrorHandler().handleCacheEvictError(failure, cache, key);
        }
      }
    }

    private static boolean usesResult(String expression) {
      return USES_RESULT.matcher(expression).find();
    }
  }
}
