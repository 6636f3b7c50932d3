SELECT no_plan(); SELECT pass();
