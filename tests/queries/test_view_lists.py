from symbet.views import GroupFilter, Paging


def test_sorting_a_list_does_not_charge_each_row_for_the_whole_list(simulated):
    table = simulated.list_groups(GroupFilter(), Paging(rows=1000)).table
    with simulated._store.database._session(write=False) as session:
        profile = session.run(f"PROFILE {table.cypher}", table.parameters).consume().profile
    assert len(table.rows) > 150
    assert profile["args"]["GlobalMemory"] < 1000 * len(table.rows)
