<instance format="XCSP3" type="CSP">
  <!-- solutions: 4 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <channel>
      <list startIndex="1"> x[] </list>
    </channel>
  </constraints>
</instance>
