package classwright.adapter.javac;

import classwright.adapter.Adapter;
import classwright.adapter.AgentOptions;
import classwright.adapter.Hook;
import classwright.adapter.HookedMethod;
import classwright.adapter.Rescuer;
import classwright.client.ClassOutline;
import classwright.client.ClassOutline.Member;
import classwright.client.SplitRequest;
import java.util.HashMap;
import java.util.Map;

/** Takes over the classes that javac would refuse for their size. {@link ClassRescue} describes the steps. */
public final class JavacAdapter implements Adapter {

  private final Rescuer rescuer;
  /** The class that this thread is generating. A proof compiles in the middle of another compilation. */
  private final ThreadLocal<ClassRescue> current = new ThreadLocal<>();

  public JavacAdapter(AgentOptions options) {
    rescuer = new Rescuer("javac", SplitRequest.MOST_BYTES, options);
  }

  @Override
  public boolean mayHook(String internalName) {
    for (Site site : Site.ALL) if (site.isIn(internalName)) return true;
    return false;
  }

  /** A method that some version lacks is passed over in silence. The proof fails if that version needs a rescue. */
  @Override
  public Map<Member, Hook> hooksFor(ClassOutline type) {
    Map<Member, Hook> hooks = new HashMap<>();
    for (Site site : Site.ALL) {
      if (!site.isIn(type.name)) continue;
      for (Member method : type.methods) if (site.is(method)) hooks.put(method, new SiteHook(site));
    }
    return hooks;
  }

  private Object generateClass(HookedMethod method, Object compiler, Object[] arguments) {
    ClassRescue outer = current.get();
    current.set(new ClassRescue(rescuer, compiler, arguments[0], arguments[1]));
    try {
      return method.callOriginal(compiler, arguments);
    } finally {
      current.set(outer);
    }
  }

  private final class SiteHook implements Hook {

    private final Site site;

    SiteHook(Site site) {
      this.site = site;
    }

    @Override
    public Object call(HookedMethod method, Object target, Object[] arguments) throws Exception {
      if (site == Site.GEN_CODE) return generateClass(method, target, arguments);
      ClassRescue rescue = current.get();
      return rescue == null ? PROCEED : rescue.at(site, method, target, arguments);
    }
  }
}
