// Adds mibench's columns to the views that MLflow's UI keeps in the browser, and opens the latest sweep.
// Each column and sweep is offered once, so what the user changes afterwards stays.
function offerViews(views) {
  const read = (key) => JSON.parse(localStorage.getItem(key) ?? "null");
  const write = (key, value) => localStorage.setItem(key, JSON.stringify(value));
  const unusedDefaults = ["attributes.`Source`", "attributes.`Models`", "attributes.`Dataset`"];

  if (read("mibench.hasSetMode") === null) {
    write("mlflow.workflowType_v1", "machine_learning");
    write("mlflow.assistant.fab.autoOpenedOnFirstLoad_v1", true); // Its panel would cover the scores.
    write("mibench.hasSetMode", true);
  }
  for (const view of views) {
    const stateKey = `MLflowLocalStorage-1.1-ExperimentPage-${JSON.stringify([view.id])}-ReactComponentState`;
    const offeredKey = `mibench.offered-${view.id}`;
    // Another store that was served at this address has experiments with the same ids.
    const offered = read(offeredKey)?.created === view.created ? read(offeredKey).items : [];
    const state = read(stateKey) ?? {};
    const columns = view.columns.filter(([name]) => !offered.includes(name));
    const names = columns.map(([name]) => name);
    const isFirstTime = offered.length === 0;
    const merged = (own = []) => [...new Set(isFirstTime ? [...names, ...own] : [...own, ...names])];

    state.selectedColumns = merged(state.selectedColumns).filter((name) => !isFirstTime || !unusedDefaults.includes(name));
    state.columnOrder = merged(state.columnOrder);
    state.columnWidths = { ...state.columnWidths, ...Object.fromEntries(columns) };
    if (view.sweep && !offered.includes(view.sweep)) {
      state.runsExpanded = { ...state.runsExpanded, [view.sweep]: true };
      names.push(view.sweep);
    }
    write(stateKey, state);
    write(offeredKey, { created: view.created, items: [...offered, ...names] });
  }
}
