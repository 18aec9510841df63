// Runs a module whose text, and that of its imports, is handed in. The static report adds the call.

globalThis.runModule = (entry, sources) => {
  const addresses = {};
  const addressOf = (name) => {
    const linked = () => sources[name].replace(/from "\.\/([\w.-]+)"/g, (_, other) => `from "${addressOf(other)}"`);
    addresses[name] ??= URL.createObjectURL(new Blob([linked()], { type: "text/javascript" }));
    return addresses[name];
  };
  document.head.append(Object.assign(document.createElement("script"), { type: "module", src: addressOf(entry) }));
};
